"""Third parties' instrument files and reference cases, which are kept outside the project."""

import os
from pathlib import Path

import pytest

SHARED = Path(os.environ.get("LABSYS_SHARED") or Path(__file__).resolve().parents[2] / "shared")

needs_shared = pytest.mark.skipif(not (SHARED / "files").is_dir(), reason="the reference files are not on this machine")

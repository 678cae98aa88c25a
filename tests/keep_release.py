"""`python -m tests.keep_release` leaves this version's backup and evidence bundle in tests/labsys/released."""

import shutil
import sys
import tempfile
from pathlib import Path

from labsys import __version__
from tests.processes import Installation

RELEASED = Path(__file__).parent / "labsys" / "released"
# Part of the demo lab: every method, a manual integration, a deviation, an amendment and a withdrawn standard.
SMALL_LAB = """
import secrets
from pathlib import Path
from django.conf import settings
from apps.certificates.evidence import bundle_of
from apps.certificates.models import Certificate
from apps.core import clock
from apps.dashboard.demo import _corrections, _desk, _methods, _store, found_laboratory, live_through
from labsys import database

database.migrate()
settings.JOBS_INLINE = True
lab = found_laboratory(secrets.token_hex(12), now=clock.now())
with lab.laboratory.in_effect():
    live_through(*(story(lab) for part in (_store, _desk, _methods, _corrections) for story in part.STORIES))
    with bundle_of(Certificate.objects.filter(samples__client_reference="BM-202").latest("pk")) as bundle:
        Path("evidence.zip").write_bytes(bundle.read())
"""


def main():
    backup, bundle = RELEASED / f"{__version__}.tar.gz", RELEASED / f"{__version__}-evidence.zip"
    if backup.exists() or bundle.exists():
        sys.exit(f"{RELEASED} already holds version {__version__}, and what was released is never replaced.")
    with tempfile.TemporaryDirectory() as folder:
        installation = Installation(folder)
        installation.shell(SMALL_LAB)
        installation.output_of("backup", "backup.tar.gz")
        RELEASED.mkdir(exist_ok=True)
        shutil.copyfile(installation.folder / "backup.tar.gz", backup)
        shutil.copyfile(installation.folder / "evidence.zip", bundle)
    print(f"Wrote {backup.name} and {bundle.name} in {RELEASED}.")


if __name__ == "__main__":
    main()

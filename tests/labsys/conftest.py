import shutil

import pytest

from tests.labsys.small_lab import FILL
from tests.processes import Installation


@pytest.fixture(scope="session")
def _small_lab(tmp_path_factory):
    source = Installation(tmp_path_factory.mktemp("small-lab"))
    source.shell(FILL)
    source.output_of("backup", "small.tar.gz")
    return source


@pytest.fixture
def small_backup(_small_lab):
    return _small_lab.folder / "small.tar.gz"


@pytest.fixture
def small_lab(_small_lab, new_installation):
    """A real laboratory with one user, three files and three jobs."""
    copy = new_installation()
    shutil.copytree(_small_lab.data_dir, copy.data_dir)
    return copy

"""One installation of each size serves all of these tests. Each test finds it running, and leaves it intact."""

import shutil
from contextlib import closing

import pytest

from tests.faults import gates
from tests.faults.running_lab import RunningLab
from tests.processes import Installation, Redis


@pytest.fixture(scope="session")
def broker(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on PATH")
    server = Redis(tmp_path_factory.mktemp("redis"))
    yield server
    server.stop()


@pytest.fixture(scope="session")
def _default_size(tmp_path_factory):
    with closing(Installation(tmp_path_factory.mktemp("default-size"))) as installation:
        yield RunningLab(installation)


@pytest.fixture(scope="session")
def _large_size(tmp_path_factory, postgres, broker):
    services = {"DATABASE_URL": postgres.new_database(), "REDIS_URL": broker.url}
    with closing(Installation(tmp_path_factory.mktemp("large-size"), **services)) as installation:
        yield RunningLab(installation)


def _lent(lab):
    lab.revive()
    yield lab
    gates.open_all(lab.installation)
    # Shown only if the test failed.
    print(*(process.output[-3000:] for process in (lab.server, *lab.workers)), sep="\n")


@pytest.fixture
def default_lab(_default_size):
    yield from _lent(_default_size)


@pytest.fixture
def large_lab(_large_size):
    yield from _lent(_large_size)


@pytest.fixture(params=["default_lab", pytest.param("large_lab", marks=pytest.mark.services)])
def lab(request):
    return request.getfixturevalue(request.param)

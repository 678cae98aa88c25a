"""Every module in tests/fixtures is a plugin, so its fixtures are there for all tests."""

from pathlib import Path

import pytest
from django.test import TransactionTestCase

from apps.core import triggers

pytest_plugins = [f"tests.fixtures.{path.stem}" for path in sorted(Path(__file__).parent.glob("fixtures/[!_]*.py"))]

_MARKS = {
    "built_demo": "processes",
    "browser": "browser",
    "new_installation": "processes",
    "postgres": "services",
    "redis_server": "services",
}


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_append_only_triggers():
    flush = TransactionTestCase._fixture_teardown

    def flush_without_triggers(test_case):
        triggers.remove()
        try:
            flush(test_case)
        finally:
            triggers.install()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", flush_without_triggers)
        yield


@pytest.fixture(scope="session", autouse=True)
def _same_examples_whatever_else_is_imported():
    """Hypothesis mixes in constants from the project's loaded modules, which `derandomize` does not hold still."""
    from hypothesis.internal.conjecture import providers

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(providers, "_get_local_constants", providers.Constants)
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for fixture in _MARKS.keys() & getattr(item, "fixturenames", ()):
            item.add_marker(_MARKS[fixture])

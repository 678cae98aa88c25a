import pytest

from apps.core import clock
from tests.fixtures.weeks import morning


@pytest.fixture(autouse=True)
def in_april():
    """A month after the first run, whatever the real date."""
    with clock.pretend(morning(30)):
        yield

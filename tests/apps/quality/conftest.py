import pytest

from apps.core import clock
from tests.fixtures.quality import morning


@pytest.fixture(autouse=True)
def in_april(request):
    """A month after the first run, whatever the real date. A live server keeps the real one."""
    with clock.pretend(morning(30)):
        yield

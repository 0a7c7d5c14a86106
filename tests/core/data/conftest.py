import pytest

from tests.core.data.forms import forget_tables


@pytest.fixture(autouse=True)
def no_cached_tables():
    """A test may rewrite a file faster than the file system's clock ticks."""
    forget_tables()

import pytest

from tests.ui.grid.curator import Curator
from tests.ui.shell.conftest import make_window, user, window

__all__ = ["make_window", "user", "window"]


@pytest.fixture
def curator(user):
    """At a window that shows `curator.SAMPLE`."""
    return Curator(user)

import pytest
from PySide6.QtWidgets import QApplication

from rnaeditor.ui.widgets import theme
from rnaeditor.ui.window.main_window import MainWindow
from tests.ui.shell.driving import SMALL, User


@pytest.fixture
def make_window(qtbot, home):
    windows = []

    def make():
        window = MainWindow()
        windows.append(window)
        window.showNormal()
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.activateWindow()
        return window

    yield make
    for window in windows:
        window.shut_down()
        window.hide()
        window.deleteLater()
    theme.apply(QApplication.instance(), "system")


@pytest.fixture
def window(make_window):
    return make_window()


@pytest.fixture
def user(window, qtbot):
    user = User(window, qtbot)
    yield user
    user.finish()


@pytest.fixture
def small(user, tmp_path):
    """The path of a small Stockholm file, which is open in the window."""
    path = tmp_path / "small.sto"
    path.write_text(SMALL)
    user.open(path)
    return path

import pytest

from tests.ui.shell.conftest import make_window, user, window  # noqa: F401


@pytest.fixture
def shown(qtbot):
    """Shows a new panel of this class on a document."""

    def show(panel_class, document, size=(380, 280)):
        panel = panel_class()
        qtbot.addWidget(panel)
        panel.resize(*size)
        panel.set_document(document)
        with qtbot.waitExposed(panel):
            panel.show()
        return panel

    return show

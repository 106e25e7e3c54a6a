"""Every test of the window has its own settings and recovery folder, and fails if it leaves anything running."""

import gc
import threading
import time
from functools import partial

import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QApplication

from rnaeditor.engine.folding import vienna
from rnaeditor.engine.runtime.task import usable_cores
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.runtime import jobs

_PATIENCE = 180_000


def _delete_pending():
    QCoreApplication.processEvents()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(scope="session", autouse=True)
def _no_helper_outlives_the_tests():
    yield
    vienna.stop_helpers()


@pytest.fixture
def qtbot(qtbot):
    """Patient by default: on a busy machine, or while kernels compile, pytest-qt's five seconds are not enough."""
    for name in ("waitUntil", "waitSignal", "waitActive", "waitExposed"):
        setattr(qtbot, name, partial(getattr(qtbot, name), timeout=_PATIENCE))
    return qtbot


@pytest.fixture(autouse=True)
def home(qapp, tmp_path_factory, monkeypatch):
    """The folder that holds this test's settings and recovery files."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("RNAEDITOR_HOME", str(folder))
    threads = set(threading.enumerate())
    # As in the application: a collection on a worker thread would destroy widgets there.
    gc.disable()
    yield folder
    deadline = time.monotonic() + 120
    while True:
        jobs.board().cancel()
        assert jobs.board().join(deadline - time.monotonic()), "a job ignores Cancel"
        _delete_pending()
        if not jobs.board().jobs:
            break
    gc.collect(1)
    gc.enable()
    shown = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    for widget in shown:
        widget.hide()
    leaked = [thread for thread in set(threading.enumerate()) - threads if thread.name != "vienna-listener"]
    assert not leaked, f"threads were left running: {leaked}"
    assert not shown, f"windows were left open (use qtbot.addWidget): {shown}"
    assert len(vienna.helper_ids()) <= usable_cores() + 1, "busy helper processes were left"


@pytest.fixture
def make_document(home):
    """Makes a Document of an Alignment, and closes it after the test."""
    documents = []

    def make(alignment):
        documents.append(Document(alignment))
        return documents[-1]

    yield make
    for document in documents:
        document.close()
        document.deleteLater()


@pytest.fixture
def settle(qtbot):
    """Waits until no job is running, visible or not."""
    return lambda: qtbot.waitUntil(lambda: not jobs.board().jobs)

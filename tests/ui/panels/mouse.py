"""A small family, and mouse events that go through the window system as a real mouse's do."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import with_structure

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier

FIRST_HELIX = tuple((i, 17 - i) for i in range(2, 7))
SECOND_HELIX = tuple((i, 57 - i) for i in range(22, 27))
HAIRPINS = {
    "one": "--GGCGCAAAAGCGCC--AAAAGACUGGAAACAGUC--",
    "two": "--GCCGCAAAAGCGGC--AAAAGUCUGGAAACAGAC--",
    "<b>three</b>&co": "--CGCGGAAAACCGCG--AAAACACUCGAAAGAGUG--",
    "four": "--GGGCCAAAAGGCCCA-AAAAGAGUGGAAACACUC--",
}


def family(*helices, **rows):
    alignment = Alignment.from_sequences(HAIRPINS | rows)
    return with_structure(alignment, [pair for helix in helices for pair in helix]) if helices else alignment


def _in_window(widget, point):
    window = widget.window()
    return window.windowHandle(), widget.mapTo(window, QPointF(point).toPoint())


def move(widget, point):
    # pyqtgraph drops moves that come less than 10 ms apart.
    QTest.mouseMove(*_in_window(widget, point))
    QTest.qWait(12)


def click(widget, point=None):
    handle, place = _in_window(widget, widget.rect().center() if point is None else point)
    QTest.mouseClick(handle, LEFT, PLAIN, place)


def double_click(widget, point, modifier=PLAIN):
    handle, place = _in_window(widget, point)
    QTest.mouseDClick(handle, LEFT, modifier, place)


def drag(widget, start, stop, while_held=lambda: None):
    handle, place = _in_window(widget, start)
    move(widget, start)
    QTest.mousePress(handle, LEFT, PLAIN, place)
    for share in (0.4, 0.7, 1):
        move(widget, QPointF(start) + (QPointF(stop) - QPointF(start)) * share)
    while_held()
    QTest.mouseRelease(handle, LEFT, PLAIN, _in_window(widget, stop)[1])


def wheel(widget, point, notches, sideways=0):
    move(widget, point)
    turn = QPoint(120 * sideways, 120 * notches)
    phase = Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(point, widget.mapToGlobal(point), QPoint(), turn, Qt.MouseButton.NoButton, PLAIN, phase, False)
    QApplication.sendEvent(widget, event)


def pick_from_menu(widget, point, label):
    place = point.toPoint()
    QApplication.sendEvent(widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, widget.mapToGlobal(place)))
    menu = QApplication.activePopupWidget()
    actions = {action.text(): action for action in menu.actions()}
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(actions[label]).center())


def dot(view, x, y, facet=0):
    """The middle of a cell of the dot plot."""
    frame = view.frames[facet]
    cell = frame.width() / view.region.width()
    return frame.topLeft() + (QPointF(x + 0.5, y + 0.5) - view.region.topLeft()) * cell


def strong_pairs(layer):
    return {(int(left), int(right)) for left, right, value in zip(*layer.dots, strict=True) if value > 0.5}

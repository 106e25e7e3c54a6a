"""Works the grid with real mouse and key events, and reads back its pixels."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from rnaeditor.formats import brackets, load
from rnaeditor.ui.grid.tracks import STRUCTURE_TRACK, TRACK_HEIGHT, TrackInputs

LEFT = Qt.MouseButton.LeftButton
PLAIN, SHIFT, CONTROL = (Qt.KeyboardModifier[f"{name}Modifier"] for name in ("No", "Shift", "Control"))

SAMPLE = """\
# STOCKHOLM 1.0
one/11-22        -GGGC--AAAA-GCCC--
#=GR one/11-22 X .abcd..efgh.ijkl..
two/40-28        -GGGCU-AAAA-GCCC--
three            -GGAC--GAAA---GUCC
four             -GCGCUUAAAA-GCGCA-
#=GC SS_cons     .<<<<.......>>>>..
//
"""


GAPPY = """\
# STOCKHOLM 1.0
one/101-111  GGGA-----AAACCC-A
two/62-49    -GGAUUC--AAACCCUA
three        GGGA------AACCC-A
#=GC SS_cons <<<.........>>>..
#=GC RF      GGGA.....AAACCC.A
//
"""


def gappy():
    return load(GAPPY.encode(), "gappy").alignments[0]


class Curator:
    def __init__(self, user):
        self.user, self.window = user, user.window
        self.open(load(SAMPLE.encode(), "sample").alignments[0])

    def open(self, alignment):
        self.window.open_alignment(alignment, "sample")
        self.document, self.view = self.window.document, self.window.view
        # Only the tests that need them wait for folds and predictions.
        self.document.analyses.set_active(False)
        QApplication.processEvents()

    @property
    def canvas(self):
        return self.view.pane.canvas

    @property
    def rows(self):
        return [row.text for row in self.document.shown.rows]

    @property
    def names(self):
        return [name.partition("/")[0] for name in self.document.shown.names]

    @property
    def structure(self):
        return brackets.dot_bracket(self.document.shown.structure, self.document.shown.width)

    @property
    def structure_line(self):
        """As the SS_cons track spells it."""
        inputs, columns = TrackInputs(self.view.state.colouring), range(self.document.shown.width)
        return STRUCTURE_TRACK.content(inputs, columns).letters.tobytes().decode()

    @property
    def told(self):
        return self.window.status.message

    def press(self, *keys):
        for key in keys:
            self.user.press(key)

    def cell(self, row, column):
        return self.canvas, self.canvas.cell_rect(row, column).center().toPoint()

    def name(self, row, x=40):
        return self.view.margin.names, QPoint(x, self.cell(row, 0)[1].y())

    def ruler(self, column, height=8):
        header = self.view.pane.header
        return header, QPoint(self.cell(0, column)[1].x(), header.height() - height)

    def track(self, label, column):
        tracks = self.view.pane.tracks
        top = next(top for top, track in tracks.placed_tracks() if track.label == label)
        return tracks, QPoint(self.cell(0, column)[1].x(), top + TRACK_HEIGHT // 2)

    def click(self, place, modifiers=PLAIN):
        self._send(QTest.mouseClick, place, LEFT, modifiers)

    def double_click(self, place):
        self._send(QTest.mouseDClick, place, LEFT, PLAIN)

    def hold(self, start, *places, modifiers=PLAIN):
        """The beginning of a drag."""
        self._send(QTest.mousePress, start, LEFT, modifiers)
        for place in places:
            self.move(place, modifiers)

    def move(self, place, modifiers=PLAIN):
        self._send(QTest.mouseEvent, place, Qt.MouseButton.NoButton, modifiers, QTest.MouseAction.MouseMove)

    def release(self, place, modifiers=PLAIN):
        self._send(QTest.mouseRelease, place, LEFT, modifiers)

    def drag(self, start, *places, modifiers=PLAIN):
        self.hold(start, *places, modifiers=modifiers)
        self.release(places[-1], modifiers)

    def choose(self, place, label, answer=None):
        """An item of the context menu there, or of one of its submenus."""
        widget, point = place
        QApplication.sendEvent(
            widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point))
        )
        menu = QApplication.activePopupWidget()
        menu.setProperty("answered", True)
        for opener in filter(lambda action: action.menu(), menu.actions()):
            if label in (action.text() for action in opener.menu().actions()):
                opener.menu().setProperty("answered", True)
                QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(opener).center())
                menu = opener.menu()
                self.user.wait(menu.isVisible)
                break
        (action,) = (action for action in menu.actions() if action.text() == label)
        if answer is not None:
            self.will_type(answer)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        # Without a window manager the menu takes the focus, and nothing hands it back.
        QApplication.processEvents()
        self.window.activateWindow()
        self.user.wait(self.window.isActiveWindow)

    def will_type(self, text):
        """Into the next dialog, and then Enter."""

        def answer(dialog):
            QTest.keyClicks(dialog.focusWidget(), text)
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

        self.user.will(answer)

    def background(self, row, column):
        """The colour behind a cell's letter, as it was last painted on the screen."""
        QApplication.processEvents()
        corner = self.canvas.cell_rect(row, column).topRight().toPoint() + QPoint(-2, 1)
        screen = self.window.screen().grabWindow(self.window.winId()).toImage()
        return screen.pixelColor(self.canvas.mapTo(self.window, corner))

    def _send(self, function, place, button, modifiers, *action):
        """Through the window, so that Qt finds the widget and moves the focus as it does for a real mouse."""
        widget, point = place
        function(*action, self.window.windowHandle(), button, modifiers, widget.mapTo(self.window, point))

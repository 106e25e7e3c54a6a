"""Commands, clicks and drags at random, on awkward alignments: nothing may raise, and undo takes it all back."""

import random

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.grid.commands import ACTIONS
from rnaeditor.ui.grid.parts.surface import Surface
from tests.model.samples import annotated, made_of, saved
from tests.ui.grid.curator import CONTROL, PLAIN, SHIFT

ALIGNMENTS = {
    "annotated": annotated,
    "collapsed": annotated,
    "one cell": lambda: made_of("A"),
    "unaligned, one row empty": lambda: Alignment.from_sequences({"a": "GGGAAACCC", "b": "ACG", "c": ""}),
}
_KEYS = ["Left", "Right", "Down", "Shift+Down", "Shift+Right", "End", "PgUp", "Esc", "Space", "Backspace", "A", "P"]


@pytest.mark.parametrize("name", ALIGNMENTS)
def test_anything_goes(curator, name):
    chance = random.Random(name)
    curator.open(ALIGNMENTS[name]())
    if name == "collapsed":
        curator.window.trigger("collapse")
    first = saved(curator.document.alignment)
    commands = [action.id for action in ACTIONS if "…" not in action.label and action.id != "take_structure"]
    commands = [command for command in commands if command != "collapse" or name != "collapsed"]
    curator.user.dismisses_dialogs = True

    def somewhere(widget):
        return widget, QPoint(chance.randrange(min(widget.width(), 220)), chance.randrange(min(widget.height(), 90)))

    for _ in range(80):
        parts = [part for part in curator.view.findChildren(Surface) if part.isVisible() and part.width()]
        widget = chance.choice([part for part in parts if part.MENU])
        if widget is not curator.view.legend:
            curator.drag(somewhere(widget), somewhere(widget), modifiers=chance.choice([PLAIN, PLAIN, SHIFT, CONTROL]))
            widget.tip_at(somewhere(widget)[1].toPointF())
        curator.press(chance.choice(_KEYS))
        curator.window.trigger(chance.choice(commands))
        if curator.window.has_job:
            curator.user.wait()
        QApplication.processEvents()
    while curator.document.history.undo_label is not None:
        curator.document.undo()
    assert saved(curator.document.alignment) == first

"""Turning and flipping stems without a mouse: by a helix's name or one of its columns."""

from collections.abc import Sequence

from rnaeditor.engine.drawing.diagram import Diagram
from rnaeditor.engine.drawing.outline import outline_of
from rnaeditor.engine.drawing.turning import Handle, handle_at
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.stem_turns import turn_stem, turned_columns
from rnaeditor.ui.panels.structure.annotation import helix_names


def with_turns(
    alignment: Alignment, turns: Sequence[tuple[str, int]], flips: Sequence[str], task: Task, *, ranges: bool
) -> Alignment:
    """The flips come first. An angle is in degrees, clockwise from where the helix stands."""
    for helix in flips:
        handle = _handle(alignment, helix, ranges, task)
        if (turn := handle.flipped()) is None:
            raise RnaEditorError(f"{helix} cannot be flipped: its loop is too small to hold it.")
        alignment = turn_stem(alignment, handle.columns, turn)
    for helix, degrees in turns:
        if degrees % 45:
            raise RnaEditorError(f"A helix turns by multiples of 45 degrees, not by {degrees}.")
        handle = _handle(alignment, helix, ranges, task)
        if (turn := handle.stepped(degrees // 45)) is None:
            raise RnaEditorError(f"There is no room to turn {helix} by {degrees} degrees.")
        alignment = turn_stem(alignment, handle.columns, turn)
    return alignment


def _handle(alignment: Alignment, helix: str, ranges: bool, task: Task) -> Handle:
    if not alignment.structure:
        raise RnaEditorError("The alignment has no SS_cons, so there is no helix to turn.")
    columns = [i for (i, _), name in sorted(helix_names(alignment).items()) if name == helix]
    if not columns and helix.isdecimal() and 1 <= int(helix) <= alignment.width:
        columns = [int(helix) - 1]
    outline = outline_of(alignment, alignment.structure, alignment.pseudoknots, task, ranges=ranges)
    diagram = Diagram.of(outline, turned_columns(alignment), task)
    handle = next(filter(None, (handle_at(diagram, column) for column in columns)), None)
    if handle is None:
        raise RnaEditorError(f"{helix!r} is neither the name nor a column of a stem in the drawing.")
    return handle

"""The Edit menu: gaps, sliding, packing, letters and copying."""

from functools import partial

from PySide6.QtGui import QGuiApplication

from rnaeditor.formats import render
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import GAPS, without_gaps
from rnaeditor.model.collapsing import Collapsed
from rnaeditor.model.edits import residues, sliding
from rnaeditor.model.edits.coordinates import shortened_name
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.grid.commands import columns
from rnaeditor.ui.grid.commands.declaring import Section, has_columns
from rnaeditor.ui.grid.input import typing_mode
from rnaeditor.ui.grid.input.reversal import Checkpoint, RecentSteps
from rnaeditor.ui.grid.input.targets import carried, skipped_by, slide_of, target_rows
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.text import counted


def _apply(view: AlignmentView, label: str, after: Alignment, distance: int, skipped: Collapsed) -> None:
    """The cursor and the selection go along by this many columns."""
    document = view.document
    cursor, selection = carried(document.cursor, document.selection, distance, skipped)
    document.edit(label, lambda _: after, cursor=cursor, selection=selection)
    document.reveal(document.cursor)


def _stepped_back(view: AlignmentView, label: str, steps: RecentSteps, direction: int) -> bool:
    document = view.document
    checkpoint = steps.step_back(Checkpoint.of(document), direction)
    if checkpoint is not None:
        document.edit(label, lambda _: checkpoint.alignment, cursor=checkpoint.cursor, selection=checkpoint.selection)
        document.reveal(document.cursor)
    return checkpoint is not None


def _whole_columns_selected(view: AlignmentView) -> bool:
    return bool(view.document.selection.spans) and not view.document.selection.rows


def _insert_gap(view: AlignmentView, direction: int) -> None:
    document, before = view.document, view.document.alignment
    if _whole_columns_selected(view):
        columns.insert(view)
        return
    column = document.current_columns[0 if direction > 0 else -1]
    rows, whole_row = document.current_rows, view.state.options.whole_row
    skipped = skipped_by(document, rows)
    after = sliding.insert_gap(before, rows, column, direction, whole_row=whole_row, skipped=skipped)
    opened_on_the_left = direction < 0 and after.width > before.width
    start = Checkpoint.of(document)
    _apply(
        view,
        "Insert gap",
        after,
        direction + opened_on_the_left,
        skipped if after.width == before.width else Collapsed.nothing(after.width),
    )
    view.gap_steps.record(start, Checkpoint.of(document), direction)


def _delete_gap(view: AlignmentView, *, backward: bool) -> None:
    document, alignment, options = view.document, view.document.alignment, view.state.options
    if _whole_columns_selected(view):
        columns.delete_gaps(view)
        return
    if backward and _stepped_back(view, "Delete gap", view.gap_steps, -1):
        return
    skipped = skipped_by(document, document.current_rows)
    row, column = document.cursor.row, skipped.stepped(document.current_columns[0], -backward)
    if backward and column >= document.current_columns[0]:
        raise RnaEditorError("There is nothing left of the first column.")
    if options.typing and not document.selection and alignment.rows[row].text[column] not in GAPS:
        typing_mode.erase(document, Cell(row, column))
        return
    after = sliding.delete_gap(alignment, document.current_rows, column, whole_row=options.whole_row, skipped=skipped)
    _apply(view, "Delete gap", after, -backward, skipped)


def _slide(view: AlignmentView, direction: int, *, push: bool = False, throw: bool = False) -> None:
    document, steps, start = view.document, view.slide_steps, Checkpoint.of(view.document)
    if not throw and _stepped_back(view, "Slide residues", steps, direction):
        return
    slide = slide_of(document, push=push)
    distance = slide.reach(direction * (document.alignment.width if throw else 1))
    if not distance:
        raise slide.obstacle(direction)
    _apply(view, "Slide residues", slide.by(distance), distance, slide.skipped)
    if not throw:
        steps.record(start, Checkpoint.of(document), direction)


def _pack(view: AlignmentView, side: sliding.Side) -> None:
    rows, spans, collapsed = target_rows(view.document), view.document.selection.spans, view.document.display.collapsed
    view.document.edit(f"Pack {side}", lambda alignment: sliding.pack(alignment, rows, spans, side, collapsed))


def _convert(view: AlignmentView, conversion: str, label: str) -> None:
    selection, alignment = view.document.selection, view.document.alignment
    rows, spans = selection.rows or range(len(alignment.rows)), selection.spans or [range(alignment.width)]
    after = residues.convert(alignment, rows, spans, conversion)
    if not view.document.edit(label, lambda _: after, changes_residues=True):
        raise RnaEditorError("No unlocked letter needed changing.")


def _copy(view: AlignmentView, *, gaps: bool) -> None:
    document = view.document
    shown, spans = document.shown, document.selection.spans or (range(document.shown.width),)
    numbers = view.state.lines.shown_rows.tolist() if _whole_columns_selected(view) else document.current_rows
    copies = []
    for row in (shown.rows[number] for number in numbers):
        text = "".join(row.text[span.start : span.stop] for span in spans)
        head, tail = (len(without_gaps(end)) for end in (row.text[: spans[0].start], row.text[spans[-1].stop :]))
        copies.append(Row(shortened_name(row.name, head, tail), text if gaps else without_gaps(text), row.notes))
    QGuiApplication.clipboard().setText(render([Alignment(tuple(copies), aligned=shown.aligned)], "fasta")[0])
    document.message.emit(f"Copied {counted(len(copies), 'row')} as FASTA.")


_clipboard = Section("Edit", 20, edits=False)
_gaps, _slides, _packing = Section("Edit", 30), Section("Edit", 40), Section("Edit/Pack", 40)
_letters, _modes = Section("Edit/Change letters", 50), Section("Edit", 50, edits=False)
_SLIDE_TIP = "Move the selection, or the run of residues at the cursor, into the neighbouring gap"
_PUSH_TIP = "Slide, and push the residues that are in the way along to the next gap"
_THROW_TIP = "Slide as far as it goes"
_PACKS: tuple[tuple[sliding.Side, str, str], ...] = (
    ("left", "{", "Close the gaps in the selected columns, towards the left"),
    ("right", "}", "Close the gaps in the selected columns, towards the right"),
    ("outward", "|", "Gather the gaps of the selected columns in their middle"),
)

ACTIONS = (
    _clipboard("copy", "Copy as FASTA", partial(_copy, gaps=True), "Ctrl+C", tip="The selection, or the cursor's row"),
    _clipboard("copy_ungapped", "Copy without gaps", partial(_copy, gaps=False), "Ctrl+Shift+C"),
    _gaps("gap_right", "Insert gap, pushing right", partial(_insert_gap, direction=1), "Space"),
    _gaps("gap_left", "Insert gap, pushing left", partial(_insert_gap, direction=-1), "Shift+Space"),
    _gaps("delete_gap", "Delete gap", partial(_delete_gap, backward=False), "Del"),
    _gaps("delete_gap_before", "Delete gap on the left", partial(_delete_gap, backward=True), "Backspace"),
    _slides("slide_left", "Slide left", partial(_slide, direction=-1), "Ctrl+Left", "Ctrl+,", tip=_SLIDE_TIP),
    _slides("slide_right", "Slide right", partial(_slide, direction=1), "Ctrl+Right", "Ctrl+.", tip=_SLIDE_TIP),
    _slides("push_left", "Push left", partial(_slide, direction=-1, push=True), "Ctrl+Shift+Left", tip=_PUSH_TIP),
    _slides("push_right", "Push right", partial(_slide, direction=1, push=True), "Ctrl+Shift+Right", tip=_PUSH_TIP),
    _slides("throw_left", "Throw left", partial(_slide, direction=-1, throw=True), "Ctrl+<", tip=_THROW_TIP),
    _slides("throw_right", "Throw right", partial(_slide, direction=1, throw=True), "Ctrl+>", tip=_THROW_TIP),
    *(
        _packing(f"pack_{side}", f"Pack {side}", partial(_pack, side=side), key, tip=tip, enabled=has_columns)
        for side, key, tip in _PACKS
    ),
    *(
        _letters(
            f"convert_{name}",
            label,
            partial(_convert, conversion=name, label=label),
            tip="In the selection, or else everywhere",
        )
        for name, label in (("rna", "T to U"), ("dna", "U to T"), ("upper", "Upper case"), ("lower", "Lower case"))
    ),
    _modes.switch(
        "whole_row",
        "Gap keys shift the whole row",
        "whole_row",
        "W",
        tip="Otherwise they move residues only as far as the next gap",
    ),
    _modes.switch("typing", "Type residues", "typing", "Ctrl+T", "Ins", tip="Letters overwrite the cell at the cursor"),
)

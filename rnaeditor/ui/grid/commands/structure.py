"""The Structure menu: editing the consensus pairs."""

from functools import partial

from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits import pairing
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import moved
from rnaeditor.ui.actions import has_structure, is_idle
from rnaeditor.ui.grid.commands.declaring import Section, has_columns, is_paired
from rnaeditor.ui.grid.input.targets import target_spans
from rnaeditor.ui.grid.view import AlignmentView

# Pairs that are likelier than this cannot share a base or cross.
_LIKELY = 0.5


def _pair(view: AlignmentView) -> None:
    document, state = view.document, view.state
    spans, start, column = document.selection.spans, state.pair_start, document.cursor.column
    if len(spans) > 1:
        document.edit("Pair columns", partial(pairing.add_helix, columns=_columns(spans)))
    elif len(document.current_columns) > 1:
        document.edit("Pair columns", partial(pairing.add_pairs, pairs=[(spans[0][0], spans[0][-1])]))
    elif start is None:
        state.set_pair_start(column)
        document.message.emit(f"Go to the column that pairs with {column + 1}, and press P again. Esc cancels.")
    else:
        state.set_pair_start(None)
        if start != column:
            document.edit("Pair columns", partial(pairing.add_pairs, pairs=[(start, column)]))


def _add_helix(view: AlignmentView) -> None:
    spans = view.document.selection.spans
    columns = _columns(spans)
    if len(columns) < 2:
        raise RnaEditorError("Select both sides of the helix (Ctrl+drag on the ruler), or all that it encloses.")
    if len(spans) > 1 and len(columns) > 2:
        view.document.edit("Add helix", partial(pairing.add_helix, columns=columns))
    else:
        view.document.edit("Add helix", partial(pairing.zip_helix, left=columns[0], right=columns[-1]))


def _columns(spans: tuple[range, ...]) -> list[int]:
    return [column for span in spans for column in span]


def _unpair(view: AlignmentView) -> None:
    columns = [column for span in target_spans(view.document) for column in span]
    view.document.edit("Unpair columns", partial(pairing.unpair_columns, columns=columns))


def _extend(view: AlignmentView, *, inward: bool) -> None:
    view.document.edit("Extend helix", partial(pairing.extend_helix, column=view.document.cursor.column, inward=inward))


def _remove_helix(view: AlignmentView) -> None:
    view.document.edit("Remove helix", partial(pairing.remove_helix, column=view.document.cursor.column))


def _toggle_pseudoknot(view: AlignmentView) -> None:
    column = view.document.cursor.column
    view.document.edit("Switch pseudoknot", partial(pairing.toggle_pseudoknot, column=column))


def _clear(view: AlignmentView) -> None:
    view.document.edit("Remove all pairs", partial(pairing.set_structure, pairs=()))


def _take_row_structure(view: AlignmentView) -> None:
    document, settings = view.document, view.document.settings.folding
    name = document.alignment.rows[document.cursor.row].name

    def take(alignment: Alignment, task: Task) -> Alignment:
        row = alignment.rows[alignment.index(name)]
        if row.structure:
            return pairing.take_row_structure(alignment, row)
        likely = fold_rows([row], settings, task)[0].above(_LIKELY)
        pairs = tuple(zip(likely.left.tolist(), likely.right.tolist(), strict=True))
        if not pairs:
            raise RnaEditorError(f"{name} has no structure of its own, and no pair is likely when it folds.")
        return pairing.set_structure(alignment, moved(pairs, row.columns), pseudoknots=())

    document.edit_in_background("Take row's structure", take)


_pairs, _helices, _whole = Section("Structure", 30), Section("Structure", 40), Section("Structure", 60)

ACTIONS = (
    _pairs(
        "pair",
        "Pair columns",
        _pair,
        "P",
        tip="The ends of the selection; or press once at each column. Pairs that cross make a pseudoknot",
    ),
    _pairs("unpair", "Unpair columns", _unpair, "U", enabled=has_structure),
    _helices(
        "add_helix",
        "Add helix",
        _add_helix,
        "Shift+P",
        tip="Between two selected stretches; or inward from the ends of one, for as long as most rows pair",
        enabled=has_columns,
    ),
    _helices("extend_outward", "Extend helix outward", partial(_extend, inward=False), "[", enabled=is_paired),
    _helices("extend_inward", "Extend helix inward", partial(_extend, inward=True), "]", enabled=is_paired),
    _helices("remove_helix", "Remove helix", _remove_helix, "Shift+U", enabled=is_paired),
    _helices(
        "toggle_pseudoknot",
        "Switch pseudoknot and nested helix",
        _toggle_pseudoknot,
        tip="Of this helix and those that cross it, choose which is the pseudoknot. cmbuild leaves that one out",
        enabled=is_paired,
    ),
    _whole(
        "take_structure",
        "Take row's structure as consensus",
        _take_row_structure,
        tip="Its SS line or that of a 3D structure, or else the pairs that are likelier than not when it folds",
        enabled=is_idle,
    ),
    _whole("clear_structure", "Remove all pairs", _clear, enabled=has_structure),
)

"""Asking a column: selecting and sorting the rows by what they have in the selected columns, or else the cursor's."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.statistics.column_queries import broken_counts, insertions, order_by_letters, residue_counts
from rnaeditor.model.alignment import codes_at
from rnaeditor.model.alphabet import BASES
from rnaeditor.model.edits.locks import column_mask
from rnaeditor.model.edits.rows import move_rows, reorder_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.names import named_helices
from rnaeditor.model.structure import Pairs, described
from rnaeditor.ui.actions import has_rows, has_structure
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.grid.commands.declaring import Section
from rnaeditor.ui.grid.input.targets import target_spans
from rnaeditor.ui.grid.menus import SELECT_BY_COLUMN, SORT_BY_COLUMN
from rnaeditor.ui.grid.view import AlignmentView
from rnaeditor.ui.widgets.text import counted

# An insertion counts among the longest if it has this share of the residues of the very longest.
_LONG_SHARE = 0.5


class _Answer(NamedTuple):
    # By row. A row answers the question if it has more than 0, and sorting puts those with the most first.
    amounts: NDArray[np.generic]
    # It goes on from "rows with" or "no row with".
    words: str


_Question = Callable[[Document], _Answer]


def _columns(document: Document, spans: tuple[range, ...] = ()) -> tuple[NDArray[np.intp], str]:
    """These or else the asked columns, and where they are in words."""
    spans = spans or target_spans(document)
    columns = np.flatnonzero(column_mask(spans, document.shown.width))
    if len(spans) > 1:
        return columns, f"in the {len(columns):,} selected columns"
    return columns, f"in columns {spans[0].start + 1}–{spans[0].stop}" if len(
        columns
    ) > 1 else f"in column {spans[0].stop}"


def _residue(document: Document) -> _Answer:
    columns, where = _columns(document)
    return _Answer(residue_counts(document.shown.rows, columns), f"a residue {where}")


def _gap(document: Document) -> _Answer:
    columns, where = _columns(document)
    what = "a gap" if len(columns) == 1 else "only gaps"
    return _Answer(residue_counts(document.shown.rows, columns) == 0, f"{what} {where}")


def _base(base: str, document: Document) -> _Answer:
    columns, where = _columns(document)
    return _Answer((codes_at(document.shown.rows, columns) == BASES.index(base)).sum(axis=1), f"{base} {where}")


def _same_letters(document: Document) -> _Answer:
    (columns, where), rows, own = _columns(document), document.shown.rows, document.cursor.row
    codes = codes_at(rows, columns)
    return _Answer((codes == codes[own]).all(axis=1), f"the letters of {rows[own].name} {where}")


def _asked_pairs(document: Document) -> Pairs:
    asked = column_mask(target_spans(document), document.shown.width)
    pairs = tuple((left, right) for left, right in document.shown.structure or () if asked[left] or asked[right])
    if not pairs:
        raise RnaEditorError(f"SS_cons has no pair {_columns(document)[1]}.")
    return pairs


def _broken_pair(document: Document) -> _Answer:
    pairs = _asked_pairs(document)
    words = f"the pair {described(pairs)} broken" if len(pairs) == 1 else f"any of these {len(pairs)} pairs broken"
    return _Answer(broken_counts(document.shown.rows, pairs), words)


def _broken_helix(document: Document) -> _Answer:
    asked = set(_asked_pairs(document))
    helices = [helix for helix in named_helices(document.shown) if not asked.isdisjoint(helix.pairs)]
    pairs = tuple(sorted(pair for helix in helices for pair in helix.pairs))
    where = f"these {len(helices)} helices" if len(helices) > 1 else helices[0].name or f"the helix {described(pairs)}"
    return _Answer(broken_counts(document.shown.rows, pairs), f"a broken pair in {where}")


def _insertion(document: Document, *, longest: bool = False) -> _Answer:
    """Of the whole of each insertion that the asked columns touch. What a marker hides is an insertion too."""
    asked = column_mask(target_spans(document), document.shown.width)
    known = (document.display.collapsed.runs, insertions(document.shown, document.counts))
    runs = next(filter(None, (tuple(run for run in each if asked[run.start : run.stop].any()) for each in known)), ())
    if not runs:
        raise RnaEditorError(f"There is no insertion {_columns(document)[1]}: RF, or else most rows, fill it.")
    columns, where = _columns(document, runs)
    counts = residue_counts(document.shown.rows, columns)
    if longest:
        counts[counts < _LONG_SHARE * counts.max()] = 0
    least, most = int(counts[counts > 0].min(initial=counts.max())), int(counts.max())
    amount = "an insertion" if not most else f"{least:,} to " * (least < most) + counted(most, "inserted residue")
    return _Answer(counts, f"{amount} {where if len(runs) == 1 else f'in these {len(runs)} insertions'}")


def _select(view: AlignmentView, question: _Question) -> None:
    _select_answering(view, question(view.document))


def _select_answering(view: AlignmentView, answer: _Answer) -> None:
    document, shown = view.document, view.state.lines.shown_rows
    rows = tuple(shown[answer.amounts[shown].astype(np.bool_)].tolist())
    hidden = int(np.count_nonzero(answer.amounts)) - len(rows)
    besides = f" {counted(hidden, 'hidden row')} would match." if hidden else ""
    if not rows:
        raise RnaEditorError(f"No row{' in view' * bool(hidden)} has {answer.words}.{besides}")
    view.state.select_rows(rows)
    document.reveal(document.cursor)
    document.message.emit(f"Selected {len(rows):,} of {counted(len(shown), 'row')}, with {answer.words}.{besides}")


def _sort(view: AlignmentView, question: _Question) -> None:
    """The rows that answer come to the top, and are selected."""
    answer = question(view.document)
    order = np.argsort(-answer.amounts.astype(np.int64), kind="stable")
    _reorder(view, order.tolist())
    _select_answering(view, answer._replace(amounts=answer.amounts[order]))


def _sort_by_letters(view: AlignmentView) -> None:
    columns, where = _columns(view.document)
    _reorder(view, order_by_letters(view.document.shown.rows, columns))
    view.document.message.emit(f"Sorted by the letters {where}: A, C, G, U, others, and then gaps.")


def _reorder(view: AlignmentView, order: list[int]) -> None:
    view.document.edit("Sort by column", partial(reorder_rows, order=order))
    view.state.go_to(Cell(view.state.lines.row_at(0), view.document.cursor.column))


def _gather(view: AlignmentView) -> None:
    document = view.document
    document.edit("Move rows", partial(move_rows, rows=document.selection.rows, before=0))
    view.state.go_to(Cell(0, document.cursor.column))


_letters, _faults = (Section(SELECT_BY_COLUMN, number, edits=False) for number in (10, 11))
_sorts = Section(SORT_BY_COLUMN, 10)


def _selecting(question: _Question) -> Callable[[AlignmentView], None]:
    return partial(_select, question=question)


def _sorting(question: _Question) -> Callable[[AlignmentView], None]:
    return partial(_sort, question=question)


ACTIONS = (
    _letters("select_residue", "Select rows with a residue here", _selecting(_residue)),
    _letters("select_gap", "Select rows with a gap here", _selecting(_gap), tip="In several columns: with only gaps"),
    *(
        _letters(f"select_base_{base.lower()}", f"Select rows with {base} here", _selecting(partial(_base, base)))
        for base in BASES
    ),
    _letters("select_same", "Select rows with the same letters here", _selecting(_same_letters)),
    _faults(
        "select_broken_pair", "Select rows that break this pair", _selecting(_broken_pair), "Q", enabled=has_structure
    ),
    _faults(
        "select_broken_helix",
        "Select rows that break this helix",
        _selecting(_broken_helix),
        "Shift+Q",
        enabled=has_structure,
    ),
    _faults("select_insertion", "Select rows that cause this insertion", _selecting(_insertion), "Y"),
    _faults(
        "select_long_insertion",
        "Select rows with the longest insertions here",
        _selecting(partial(_insertion, longest=True)),
        "Shift+Y",
        tip="Those with at least half as many residues there as the row with the most",
    ),
    _sorts("sort_by_letters", "Sort by the letters here", _sort_by_letters, tip="A, C, G, U, others, and then gaps"),
    _sorts("sort_by_residue", "Sort rows with a residue here first", _sorting(_residue)),
    _sorts("sort_by_gap", "Sort rows with a gap here first", _sorting(_gap)),
    _sorts("sort_by_same", "Sort rows with the same letters here first", _sorting(_same_letters)),
    _sorts("sort_by_pair", "Sort rows that break this pair first", _sorting(_broken_pair), enabled=has_structure),
    _sorts("sort_by_helix", "Sort rows that break this helix first", _sorting(_broken_helix), enabled=has_structure),
    _sorts("sort_by_this_insertion", "Sort by the length of this insertion", _sorting(_insertion)),
    Section("Rows", 10)("rows_to_top", "Move rows to the top", _gather, "Ctrl+Shift+Up", enabled=has_rows),
)

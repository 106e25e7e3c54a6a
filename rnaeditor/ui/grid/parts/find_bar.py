"""Finds rows by name and residues by IUPAC motif, both at once, as the user types."""

from bisect import bisect_left
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSizePolicy, QWidget

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.marks import is_hidden
from rnaeditor.model.search import Motif
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.grid.state import NO_MATCHES, GridState, Matches
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.controls import button
from rnaeditor.ui.widgets.text import ElidedLabel, counted

# Stands for a match of the name where a match of the motif has its residue position.
_NAME = -1
_MOST_HITS = 200_000


class FindBar(QWidget):
    closed = Signal()

    def __init__(self, state: GridState) -> None:
        super().__init__()
        self._state, self._document = state, state.document
        self._job: jobs.Job | None = None
        # Row numbers and residue positions, sorted, and the alignment that they were found in.
        self._hits: list[tuple[int, int]] = []
        self._searched: Alignment | None = None
        self.field = QLineEdit(placeholderText="Name, or motif such as GNRA")
        self.field.setMaximumWidth(280)
        self.summary = ElidedLabel()
        self.summary.setProperty("muted", True)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 3, 4, 3)
        layout.addWidget(self.field, 2)
        for text, tip, slot in (
            ("Previous", "Shift+Enter", partial(self.step, -1)),
            ("Next", "Enter", partial(self.step, 1)),
            ("Select rows", "Select every row that matches", self.select_rows),
        ):
            layout.addWidget(button(text, tip, slot))
        layout.addWidget(self.summary, 1)
        layout.addWidget(button("✕", "Close (Esc)", self.dismiss))
        self.field.textChanged.connect(self._search_and_go)
        self._document.edited.connect(self._search_again)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.hide()

    def open(self) -> None:
        # Not sooner: loading its icon takes a quarter of the time of making a tab.
        self.field.setClearButtonEnabled(True)
        self.show()
        self.field.setFocus()
        self.field.selectAll()
        self._search(None)

    def dismiss(self) -> None:
        self.hide()
        self._search(None)
        self.closed.emit()

    def step(self, direction: int) -> None:
        """To the next match from the cursor, or with -1 the previous one. With 0, a match at the cursor will do."""
        if self.isHidden() or self._searched is not self._document.alignment:
            if self.isHidden():
                self.open()
            self._search(direction)
        elif self._hits and not self._document.previewing:
            self._go(self._place_from_cursor(direction) % len(self._hits))

    def select_rows(self) -> None:
        if self._searched is self._document.alignment:
            self._state.select_rows(tuple(dict.fromkeys(row for row, _ in self._hits)))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            event.setAccepted(event.key() == Qt.Key.Key_Escape)
            return event.isAccepted()
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.step(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)

    def _search_and_go(self) -> None:
        self._search(0)

    def _search_again(self) -> None:
        if not self.isHidden():
            self._search(None)

    def _search(self, direction: int | None) -> None:
        if self._job is not None:
            self._job.cancel()
        alignment, text = self._document.alignment, "" if self.isHidden() else self.field.text().strip()
        self._searched = None
        if text:
            found = partial(self._take, alignment, direction)
            self._job = jobs.run_in_background(partial(_find, alignment, text), found, self)
        else:
            self._take(alignment, None, (NO_MATCHES, []))
            self.summary.clear()

    def _take(self, alignment: Alignment, direction: int | None, found: tuple[Matches, list[tuple[int, int]]]) -> None:
        self._searched, (matches, self._hits) = alignment, found
        self._state.set_matches(matches)
        self.summary.setText(self._totals())
        if direction is not None:
            self.step(direction)

    def _totals(self) -> str:
        matches = self._state.matches
        names, motifs = len(matches.names), len(self._hits) - len(matches.names)
        parts = [
            *([counted(names, "name")] if names else []),
            *([f"motif {motifs:,}× in {counted(len(matches.starts), 'row')}"] if motifs else []),
        ]
        return (", ".join(parts) or "No match") + (", and more" if len(self._hits) >= _MOST_HITS else "")

    def _place_from_cursor(self, direction: int) -> int:
        row, column = self._document.cursor
        selection = self._document.selection
        on_name = selection == Selection((row,)) or (direction == 0 and not selection)
        residue = _NAME if on_name else int(self._document.alignment.rows[row].columns.searchsorted(column))
        place = bisect_left(self._hits, (row, residue))
        at_match = bool(selection) and self._hits[place : place + 1] == [(row, residue)]
        return place - 1 if direction < 0 else place + (direction > 0 and at_match)

    def _go(self, place: int) -> None:
        row, start = self._hits[place]
        self.summary.setText(f"{place + 1:,} of {len(self._hits):,}: {self._totals()}")
        if start == _NAME:
            self._state.go_to(Cell(row, self._document.cursor.column), Selection((row,)))
            return
        columns = self._document.alignment.rows[row].columns[start : start + self._state.matches.length].tolist()
        self._document.reveal(Cell(row, columns[-1]))
        self._state.go_to(Cell(row, columns[0]), Selection((row,), (range(columns[0], columns[-1] + 1),)))


def _find(alignment: Alignment, text: str, task: Task) -> tuple[Matches, list[tuple[int, int]]]:
    motif, part = Motif.parse(text), text.casefold()
    names, starts, hits = set(), {}, []
    for number, row in enumerate(alignment.rows):
        task.check()
        if is_hidden(row):
            continue
        if part in row.name.casefold():
            names.add(row.key)
            hits.append((number, _NAME))
        if motif is not None and len(hits) < _MOST_HITS and (found := motif.starts(row)):
            starts[row.key] = found
            hits.extend((number, start) for start in found)
    return Matches(frozenset(names), starts, motif.length if motif else 0), hits

"""What a drawing of a structure shows, as plain values: a letter for each base, and a colour for each pair."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR, ColumnCounts, Covariation, pair_codes
from rnaeditor.engine.structure.layout import Layout, Shape, drawn_columns, shape_of
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import BASES, GAP, UNKNOWN, as_bytes, encode
from rnaeditor.model.structure import Pair, Pairs, helices
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.widgets.theme import Theme, mixed

_LONGEST_SPELT_INSERTION = 4
_PROBABILITY_STEPS = (0.9, 0.7, 0.5, 0.0)


class Emphasis(IntEnum):
    GAP = 0
    FAINT = 1
    PLAIN = 2
    STRONG = 3


class Outline(NamedTuple):
    """A structure in columns, the columns that are drawn, and the shape that they make."""

    pairs: Pairs
    columns: NDArray[np.intp]
    shape: Shape

    @classmethod
    def of(cls, counts: ColumnCounts, pairs: Pairs, pseudoknots: Pairs = ()) -> "Outline":
        columns = drawn_columns(counts.occupancy, pairs)
        return cls(pairs, columns, shape_of(columns, pairs, pseudoknots))


class Lettering(NamedTuple):
    letters: str
    emphasis: NDArray[np.uint8]
    keys: tuple[Key, ...]
    # Residues in columns that are not drawn, by the position before them.
    insertions: dict[int, str]


class Colouring(NamedTuple):
    """Each pair's place in `palette`, which colours lines, and in `grounds`, which lie behind letters."""

    classes: NDArray[np.integer]
    palette: tuple[QColor, ...]
    grounds: tuple[QColor, ...]
    keys: tuple[Key, ...]


@dataclass(frozen=True, eq=False)
class Drawing:
    title: str
    outline: Outline
    layout: Layout
    lettering: Lettering
    colouring: Colouring
    # The pairs that the drawing beside this one lacks.
    only_here: frozenset[Pair] = frozenset()

    def keys(self, theme: Theme) -> tuple[Key, ...]:
        knots = [Key("pseudoknot", theme.muted, "line")] if self.layout.is_knot.any() else []
        return (*self.colouring.keys, *knots, *self.lettering.keys)


def drawing(
    outline: Outline, layout: Layout, counts: ColumnCounts, row: Row | None, by_helix: bool, theme: Theme
) -> Drawing:
    """SS_cons, with the consensus or one row on it."""
    if by_helix:
        colouring = _by_helix(outline.pairs, theme)
    else:
        colouring = _by_covariation(counts.covariation if row is None else _row_covariation(counts, row), theme)
    return Drawing("" if row is None else row.name, outline, layout, _letters(outline, counts, row, theme), colouring)


def predicted_drawing(
    outline: Outline,
    layout: Layout,
    counts: ColumnCounts,
    probabilities: NDArray[np.floating],
    row: Row | None,
    theme: Theme,
) -> Drawing:
    lettering = _letters(outline, counts, row, theme)
    return Drawing("Prediction", outline, layout, lettering, _by_probability(probabilities, theme))


def compared(own: Drawing, predicted: Drawing) -> list[Drawing]:
    first, second = frozenset(own.outline.pairs), frozenset(predicted.outline.pairs)
    return [
        replace(own, title=own.title or "SS_cons", only_here=first - second),
        replace(predicted, only_here=second - first),
    ]


def _letters(outline: Outline, counts: ColumnCounts, row: Row | None, theme: Theme) -> Lettering:
    return _consensus_letters(outline, counts, theme) if row is None else _row_letters(outline, row, theme)


def _consensus_letters(outline: Outline, counts: ColumnCounts, theme: Theme) -> Lettering:
    """The commonest bases, but in a pair of variable columns the commonest pair, so that the two letters fit."""
    codes, conservation = counts.commonest.copy(), counts.conservation
    if outline.pairs and outline.pairs == counts.pairs:
        ends = np.array(outline.pairs)
        variable = (conservation[ends] < 0.75).all(axis=1) & (counts.paired_rows > 0)
        codes[ends[variable]] = counts.commonest_pairs[variable]
    codes[conservation == 0] = UNKNOWN
    emphasis = np.digitize(conservation[outline.columns], (0, 0.75, 0.9)).astype(np.uint8)
    emphasis[counts.occupancy[outline.columns] == 0] = Emphasis.GAP
    letters = as_bytes(BASES + "N")[codes[outline.columns]]
    letters[emphasis == Emphasis.FAINT] += ord("a") - ord("A")
    keys = (
        Key("Conservation"),
        Key("90%", theme.text, "disc", 1.2, "A"),
        Key("75%", theme.text, "none", letter="A"),
        Key("less", theme.text, "none", letter="a"),
    )
    return Lettering(letters.tobytes().decode(), emphasis, keys, {})


def _row_letters(outline: Outline, row: Row, theme: Theme) -> Lettering:
    filled = encode(row.text) != GAP
    emphasis = np.where(filled[outline.columns], Emphasis.PLAIN, Emphasis.GAP).astype(np.uint8)
    filled[outline.columns] = False
    inserted: dict[int, str] = {}
    for column in np.flatnonzero(filled).tolist():
        before = max(0, int(np.searchsorted(outline.columns, column)) - 1)
        inserted[before] = inserted.get(before, "") + row.text[column]
    notes = {at: f"+{text if len(text) <= _LONGEST_SPELT_INSERTION else len(text)}" for at, text in inserted.items()}
    keys = (Key("Bases"), Key("gap", theme.faint, "disc", 0.4), Key("inserted", theme.good, "none", letter="+"))
    return Lettering(as_bytes(row.text)[outline.columns].tobytes().decode(), emphasis, keys, notes)


def _row_covariation(counts: ColumnCounts, row: Row) -> NDArray[np.integer]:
    """How the row's pairs differ from the commonest ones."""
    codes = np.stack(pair_codes(row, *np.array(counts.pairs, np.intp).reshape(-1, 2).T), axis=1)
    changes = np.where((codes < UNKNOWN).all(axis=1), (codes != counts.commonest_pairs).sum(axis=1), Covariation.EMPTY)
    return np.where(BREAKS_PAIR[codes[:, 0], codes[:, 1]], Covariation.BROKEN, changes)


def _by_helix(pairs: Pairs, theme: Theme) -> Colouring:
    numbers = {pair: number for number, helix in enumerate(helices(pairs)) for pair in helix}
    classes = np.array([numbers[pair] for pair in pairs], np.intp) % len(theme.helices)
    grounds = tuple(map(theme.fill, theme.helices))
    return Colouring(classes, theme.helices, grounds, (Key("Pairs"), Key("by helix", grounds[0])))


def _by_probability(probabilities: NDArray[np.floating], theme: Theme) -> Colouring:
    palette = tuple(mixed(theme.base, theme.good, share) for share in (1.0, 0.7, 0.45, 0.25))
    grounds = tuple(mixed(theme.base, theme.good, share) for share in (0.66, 0.42, 0.22, 0.08))
    labels = [f"{step} or more" for step in _PROBABILITY_STEPS[:-1]] + ["less"]
    keys = (Key(label, ground) for label, ground in zip(labels, grounds, strict=True))
    classes = (probabilities[:, None] < np.array(_PROBABILITY_STEPS[:-1], probabilities.dtype)).sum(axis=1)
    return Colouring(classes, palette, grounds, (Key("Probability"), *keys))


def _by_covariation(classes: NDArray[np.integer], theme: Theme) -> Colouring:
    """An empty pair gets no colour, and a key only if there is one."""
    palette, grounds = (*theme.covariation, theme.faint), (*map(theme.fill, theme.covariation), theme.base)
    order = Covariation.COMPENSATORY, Covariation.CONSISTENT, Covariation.CONSERVED, Covariation.BROKEN
    keys = [Key(kind.name.lower(), grounds[kind]) for kind in order]
    if Covariation.EMPTY in classes:
        keys.append(Key("empty", theme.faint, "disc", 0.4))
    return Colouring(classes, palette, grounds, (Key("Pairs"), *keys))

"""The colour schemes: which style each residue gets, and the legend that explains it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rnaeditor.engine.covariation.results import Support
from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR, ColumnCounts, Covariation
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import BASES, CAN_PAIR, CODE_OF_BYTE, GAP, UNKNOWN, as_bytes
from rnaeditor.model.ends import beyond_ends
from rnaeditor.model.helix_colours import HelixColours
from rnaeditor.model.probing import REACTIVITY_LABELS, reactivities_by_column, reactivity_classes
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.pair_table import PairTable, pair_table_of
from rnaeditor.ui.grid.drawing.significance import Significance
from rnaeditor.ui.widgets.theme import Theme

Cells = NDArray[np.uint8]
Columns = NDArray[np.intp]
# A number from 0 to 1 for each column of a row, NaN where it is unknown; None if all are.
RowValues = Callable[[Row], NDArray[np.float32] | None]

_CODES = GAP + 1
_CONSERVATION_STEPS = (0.5, 0.65, 0.8, 0.9, 0.98)
_PROBABILITY_STEPS = (0.1, 0.3, 0.5, 0.7, 0.9)
_CONFIDENCE_STEPS = (0.4, 0.6, 0.8, 0.95)


class LegendEntry(NamedTuple):
    """Sample cells, one for each of `styles`, and what they mean."""

    styles: tuple[int, ...]
    label: str
    letter: str = " "


@dataclass(frozen=True, eq=False)
class Colouring:
    """An alignment with all that is needed to colour it."""

    alignment: Alignment
    counts: ColumnCounts
    theme: Theme
    scheme: str
    values: RowValues
    # None until the covariation test is done.
    significance: Significance | None = None
    # Those of a window, where a helix keeps its colour through edits. By default they go in turn.
    helix_colours: HelixColours | None = None

    @cached_property
    def helix(self) -> NDArray[np.int32]:
        """By column: the number of its helix's colour, or -1."""
        colours = self.helix_colours or HelixColours.of(self.alignment)
        return np.where(self.pair_table.partner < 0, -1, colours.by_column)

    @cached_property
    def pair_table(self) -> PairTable:
        return pair_table_of(self.alignment.structure or (), self.alignment.width)

    @cached_property
    def support(self) -> NDArray[np.intp]:
        """By column: the `Support` of its pair; -1 if it has none, or the test is not done."""
        if self.significance is None:
            return np.full(self.alignment.width, -1)
        return np.array([*self.significance.support, -1])[self.pair_table.pair]

    def cells(self, rows: Sequence[Row], columns: Columns) -> tuple[Cells, Cells]:
        """The letters and the style numbers, each [row, column]."""
        whole = as_bytes("".join([row.text for row in rows])).reshape(len(rows), self.alignment.width)
        letters = whole.take(columns, axis=1)
        block = _Block(self, rows, columns, whole, CODE_OF_BYTE.take(letters))
        return letters, SCHEMES[self.scheme].colour(block) * (block.codes != GAP)


class _Block(NamedTuple):
    colouring: Colouring
    rows: Sequence[Row]
    columns: Columns
    whole_rows: Cells
    codes: Cells

    def by_pair(self, table: Cells) -> Cells:
        """Styles from `table[column, own code, partner's code]`, and plain in unpaired columns.

        A partner in a missing end counts as an unknown base.
        """
        partner = self.colouring.pair_table.partner[self.columns]
        table[partner < 0] = styles.PLAIN
        opposite = CODE_OF_BYTE.take(self.whole_rows.take(partner, axis=1))
        opposite[beyond_ends(self.rows, partner)] = UNKNOWN
        return table.take(np.arange(len(partner)) * _CODES * _CODES + (self.codes * _CODES + opposite))

    def values(self) -> NDArray[np.float32]:
        values = np.full(self.codes.shape, np.nan, np.float32)
        for line, known in enumerate(map(self.colouring.values, self.rows)):
            if known is not None:
                values[line] = known[self.columns]
        return values


def helix_styles(helix: NDArray[np.int32]) -> Cells:
    """The style of each of these helix numbers; plain for -1."""
    return np.where(helix < 0, styles.PLAIN, styles.FIRST_HELIX + helix % styles.HELIX_COUNT).astype(np.uint8)


def _levels(values: NDArray[np.floating], steps: tuple[float, ...]) -> Cells:
    reached = np.zeros(values.shape, np.uint8)
    for step in steps:
        reached += values >= step
    return (reached + (styles.FIRST_LEVEL - 1)) * (reached > 0)


def _by_helix(block: _Block) -> Cells:
    formed = helix_styles(block.colouring.helix[block.columns])[:, None, None]
    return block.by_pair(np.where(CAN_PAIR, formed, BREAKS_PAIR * np.uint8(styles.MISPAIRED)))


def _by_covariation(block: _Block) -> Cells:
    support, significance = block.colouring.support[block.columns], block.colouring.significance
    formed = np.where(support < 0, styles.PLAIN, styles.FIRST_SUPPORT + support).astype(np.uint8)[:, None, None]
    cells = block.by_pair(np.where(CAN_PAIR, formed, BREAKS_PAIR * np.uint8(styles.MISPAIRED)))
    if significance is not None:
        cells[:, np.isin(block.columns, significance.outside) & (support < 0)] = styles.COVARIES_OUTSIDE
    return cells


def _by_changes(block: _Block) -> Cells:
    pair_table, counts = block.colouring.pair_table, block.colouring.counts
    if not counts.pairs:
        return np.zeros_like(block.codes)
    usual = counts.commonest_pairs[pair_table.pair[block.columns]]
    usual = np.where((pair_table.partner[block.columns] > block.columns)[:, None], usual, usual[:, ::-1])
    differs = (usual[:, :, None] != np.arange(_CODES)).astype(np.uint8)
    changes = differs[:, 0, :, None] + differs[:, 1, None, :]
    broken = BREAKS_PAIR * np.uint8(styles.FIRST_COVARIATION + Covariation.BROKEN)
    return block.by_pair(np.where(CAN_PAIR, changes + styles.FIRST_COVARIATION, broken))


def _by_base(block: _Block) -> Cells:
    return (block.codes + styles.FIRST_BASE) * (block.codes < UNKNOWN)


def _by_conservation(block: _Block) -> Cells:
    counts = block.colouring.counts
    levels = _levels(counts.conservation[block.columns], _CONSERVATION_STEPS)
    return levels * (block.codes == counts.commonest[block.columns].astype(np.uint8))


def _by_confidence(block: _Block) -> Cells:
    """Sure residues are plain. Those without a value are faint, so that they do not pass for sure ones."""
    values = block.values()
    levels = np.array(_CONFIDENCE_STEPS, np.float32).searchsorted(values, "right")
    cells = np.where(levels < len(_CONFIDENCE_STEPS), styles.FIRST_DOUBT + levels, styles.PLAIN)
    return np.where(np.isnan(values), styles.MUTED, cells).astype(np.uint8)


def _by_reactivity(block: _Block) -> Cells:
    cells = np.full_like(block.codes, styles.PLAIN)
    for line, values in enumerate(map(reactivities_by_column, block.rows)):
        if values is not None:
            classes = reactivity_classes(values[block.columns])
            cells[line] = np.where(classes < 0, styles.PLAIN, styles.FIRST_REACTIVITY + classes)
    return cells


def _scale(steps: tuple[float, ...]) -> tuple[LegendEntry, ...]:
    return tuple(LegendEntry((styles.FIRST_LEVEL + level,), f"≥ {step:.0%}") for level, step in enumerate(steps))


class Scheme(NamedTuple):
    label: str
    tip: str
    colour: Callable[[_Block], Cells]
    legend: tuple[LegendEntry, ...]


SCHEMES = {
    "helix": Scheme(
        "Helix",
        "A colour for each helix of the consensus, where the row can form the pair",
        _by_helix,
        (
            LegendEntry(tuple(range(styles.FIRST_HELIX, styles.FIRST_HELIX + 4)), "paired"),
            LegendEntry((styles.MISPAIRED,), "cannot pair", "A"),
            LegendEntry((styles.PLAIN,), "unpaired", "A"),
        ),
    ),
    "covariation": Scheme(
        "Covariation",
        "Whether the two columns of each pair covary more than the rows' descent explains",
        _by_covariation,
        (
            *(LegendEntry((styles.FIRST_SUPPORT + support,), support.label) for support in Support),
            LegendEntry((styles.COVARIES_OUTSIDE,), "not in SS_cons"),
            LegendEntry((styles.MISPAIRED,), "cannot pair", "A"),
        ),
    ),
    "base": Scheme(
        "Base",
        "A colour for each of the four bases",
        _by_base,
        tuple(LegendEntry((styles.FIRST_BASE + code,), base) for code, base in enumerate(BASES)),
    ),
    "conservation": Scheme(
        "Conservation",
        "The commonest base of each column, by the share of rows that have it",
        _by_conservation,
        _scale(_CONSERVATION_STEPS),
    ),
    "probability": Scheme(
        "Pairing probability",
        "How likely each residue is to be paired when its row folds alone",
        lambda block: _levels(block.values(), _PROBABILITY_STEPS),
        _scale(_PROBABILITY_STEPS),
    ),
    "confidence": Scheme(
        "Confidence",
        "How likely each residue is to be in the right column. The doubtful ones stand out",
        _by_confidence,
        (
            *(LegendEntry((styles.FIRST_DOUBT + at,), f"< {step:.0%}") for at, step in enumerate(_CONFIDENCE_STEPS)),
            LegendEntry((styles.PLAIN,), "sure", "A"),
            LegendEntry((styles.MUTED,), "unknown", "A"),
        ),
    ),
    "reactivity": Scheme(
        "Reactivity",
        "How readily each residue reacted in its row's SHAPE or DMS data. A high value speaks for an unpaired base",
        _by_reactivity,
        (
            *(LegendEntry((styles.FIRST_REACTIVITY + kind,), label) for kind, label in enumerate(REACTIVITY_LABELS)),
            LegendEntry((styles.PLAIN,), "no data", "A"),
        ),
    ),
    "changes": Scheme(
        "Pair changes",
        "Whether each pair differs from the commonest one at both ends, at one, or not at all",
        _by_changes,
        tuple(
            LegendEntry((styles.FIRST_COVARIATION + kind,), kind.name.lower())
            for kind in (Covariation.COMPENSATORY, Covariation.CONSISTENT, Covariation.CONSERVED, Covariation.BROKEN)
        ),
    ),
}

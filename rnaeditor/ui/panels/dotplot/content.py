"""What a dot plot shows, as plain values: facets side by side, each with layers of dots in two triangles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from rnaeditor.engine.covariation.results import CovariationReport, Support, support_of
from rnaeditor.engine.folding.roles import SHORTEST_HAIRPIN
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.engine.statistics.mutual_information import MOST_BITS, MutualInformation
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAP, encode
from rnaeditor.model.collapsing import Collapsed
from rnaeditor.model.structure import Pair, Pairs, as_array, normalised
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.widgets.theme import Theme, mixed, translucent

_FAINTEST = 0.01
_MOST_OVERLAID = 20
_MOST_SIDE_BY_SIDE = 9
_MOST_COLOURS = 7
_ROOM_FOR_NAMES = 170
# A helix goes on for as long as its dots are at least this share of the one that was clicked.
_HELIX_SHARE = 0.3
_INSIGNIFICANT_AREA = 0.4

Lower = int | Literal["consensus", "covariation", "information"]


class Request(NamedTuple):
    """The rows above the diagonal, the last on top (none for the consensus), and what lies below it."""

    rows: tuple[int, ...] = ()
    lower: Lower = "information"
    side_by_side: bool = False
    # Number the axes by the residues of the last row, or of each facet's row, instead of by column.
    by_residue: bool = False

    @property
    def shows_consensus(self) -> bool:
        return self.lower == "consensus" or not self.rows

    @property
    def drawn_rows(self) -> tuple[int, ...]:
        """As many of `rows` as can be told apart: the first ones, and always the last."""
        most = _MOST_SIDE_BY_SIDE if self.side_by_side else _MOST_OVERLAID
        return self.rows[:most][:-1] + self.rows[-1:]

    @property
    def folded_rows(self) -> tuple[int, ...]:
        """The rows whose folds are needed, the most urgent first."""
        return self.drawn_rows[::-1] + ((self.lower,) if isinstance(self.lower, int) else ())


class Dots(NamedTuple):
    """Pairs of positions, left below right, each with a probability or a number of bits."""

    left: NDArray[np.int32]
    right: NDArray[np.int32]
    value: NDArray[np.float32]

    @classmethod
    def certain(cls, pairs: Pairs) -> "Dots":
        left, right = as_array(pairs).T
        return cls(left, right, np.ones(len(pairs), np.float32))

    @classmethod
    def likely(cls, pairs: PairProbabilities | None) -> "Dots":
        """The pairs that are likely enough to be seen; none for a fold that is not known yet."""
        if pairs is None:
            return cls.certain(())
        likely = pairs.above(_FAINTEST)
        return cls(likely.left, likely.right, likely.probability)

    def moved(self, targets: NDArray[np.int32]) -> "Dots":
        """Position p goes to `targets[p]`, and a dot with an end at -1 is dropped."""
        left, right = targets.take(self.left), targets.take(self.right)
        kept = (left >= 0) & (right >= 0)
        return Dots(left[kept], right[kept], self.value[kept])

    def value_at(self, left: int, right: int) -> float:
        """0 where there is no dot."""
        return float(self.value[(self.left == left) & (self.right == right)].sum())


class Sources(NamedTuple):
    """Dots that are not known yet are None."""

    alignment: Alignment
    counts: ColumnCounts
    fold_of: Callable[[int], PairProbabilities | None]
    consensus: PairProbabilities | None
    information: MutualInformation | None
    covariation: CovariationReport | None = None
    # Axes that count columns leave these out.
    collapsed: Collapsed | None = None


@dataclass(frozen=True, eq=False)
class Layer:
    label: str
    colour: QColor
    upper: bool
    # By place on the axes.
    dots: Dots
    # By column.
    letters: str = ""
    row: int | None = None
    in_bits: bool = False
    # If its dots are pairs of the covariation test, whose areas mean nothing.
    report: CovariationReport | None = None
    # Whether it is the overlap of other layers, which it covers.
    is_overlap: bool = False

    @property
    def areas(self) -> NDArray[np.float32]:
        """The share of its cell that each dot fills."""
        values = self.dots.value
        return np.minimum(values / np.float32(MOST_BITS), 1) if self.in_bits else values


class Spot(NamedTuple):
    """A cell of a facet: its two columns in order, and the layer that has the most to say about it."""

    pair: Pair
    layer: Layer
    value: float


@dataclass(frozen=True, eq=False)
class Facet:
    title: str
    # The column at each place on the axes.
    columns: NDArray[np.integer]
    # From the bottom to the top; the last is in the upper triangle.
    layers: tuple[Layer, ...]
    # SS_cons, which shades cells in both triangles.
    structure: Dots
    # Whether the axes count columns, of which the collapsed ones are missing.
    is_collapsed: bool = False
    # Where the dots of overlaid rows overlap. They are drawn last, and cannot be pointed at.
    overlaps: tuple[Layer, ...] = ()

    def spot(self, x: float, y: float, reach: float) -> Spot | None:
        """The cell at this point, unless it is empty and there is a dot within reach."""
        if not (0 <= x < len(self.columns) and 0 <= y < len(self.columns)):
            return None
        layers = [layer for layer in reversed(self.layers) if layer.upper == (x >= y)]
        low, high = sorted((x, y))
        left, right, best = int(low), int(high), 0.0
        for dots in (layer.dots for layer in layers):
            distance = np.maximum(np.abs(dots.left + 0.5 - low), np.abs(dots.right + 0.5 - high))
            pull = np.where(distance <= max(reach, 0.5), dots.value**0.25 / (distance + 0.1), 0)
            pull += distance <= 0.5 if reach < 2 else 0
            if len(pull) and pull.max() > best:
                left, right, best = dots.left[pull.argmax()], dots.right[pull.argmax()], pull.max()
        values = [layer.dots.value_at(left, right) for layer in layers]
        pair = int(self.columns[left]), int(self.columns[right])
        return Spot(pair, layers[int(np.argmax(values))], max(values))

    def helix(self, spot: Spot) -> Pairs:
        """The run of dots through this one, in columns. It passes over the layer's gaps."""
        filled = np.flatnonzero(encode(spot.layer.letters)[self.columns] != GAP)
        left, right = np.searchsorted(self.columns[filled], spot.pair)
        found = [spot.pair]
        for step in (1, -1) if spot.value else ():
            i, j = left + step, right - step
            while 0 <= i < j - SHORTEST_HAIRPIN and j < len(filled):
                if spot.layer.dots.value_at(filled[i], filled[j]) < _HELIX_SHARE * spot.value:
                    break
                found.append((self.columns[filled[i]], self.columns[filled[j]]))
                i, j = i + step, j - step
        return normalised(found)


@dataclass(frozen=True, eq=False)
class DotPlot:
    facets: tuple[Facet, ...]
    keys: tuple[Key, ...]

    @property
    def length(self) -> int:
        return max(1, *(len(facet.columns) for facet in self.facets))


def structure_shade(theme: Theme) -> QColor:
    return mixed(theme.base, theme.muted, 0.3)


def dot_plot(sources: Sources, request: Request, theme: Theme) -> DotPlot:
    rows, alignment = request.drawn_rows, sources.alignment
    apart = request.side_by_side and len(rows) > 1
    uppers = [
        _layer(sources, row, colour, upper=True)
        for row, colour in zip(rows, [theme.accent] * len(rows) if apart else _row_colours(rows, theme), strict=True)
    ] or [_layer(sources, "consensus", theme.text, upper=True)]
    if request.lower == "covariation":
        lowers = _covariation_layers(sources, theme)
    else:
        lower_colour = theme.warning if request.lower == "information" else theme.text
        lowers = [_layer(sources, request.lower, lower_colour, upper=False)]
    structure = Dots.certain(alignment.structure or ())
    groups = [[layer] for layer in sorted(uppers, key=lambda layer: layer.row or 0)] if apart else [uppers]
    facets = []
    for group in groups:
        top, layers = group[-1], (*lowers[::-1], *group)
        facet = Facet(top.label if apart else "", np.arange(alignment.width), layers, structure)
        if request.by_residue and top.row is not None:
            facet = _within(facet, alignment.rows[top.row].columns)
        elif sources.collapsed:
            facet = replace(_within(facet, sources.collapsed.shown), is_collapsed=True)
        facets.append(replace(facet, overlaps=_overlaps(facet.layers[len(lowers) :], theme)))
    keys = _keys(uppers, facets[0].overlaps, lowers, request, bool(alignment.structure), theme)
    return DotPlot(tuple(facets), keys)


def _overlaps(rows: tuple[Layer, ...], theme: Theme) -> tuple[Layer, ...]:
    """For rows with a colour each: the part of each dot that two of them have, and the part that all have."""
    if not 1 < len(rows) <= _MOST_COLOURS:
        return ()
    cells = [layer.dots.left.astype(np.int64) << 32 | layer.dots.right for layer in rows]
    known = np.unique(np.concatenate(cells))
    values = np.zeros((len(known), len(rows)), np.float32)
    for number, layer in enumerate(rows):
        values[known.searchsorted(cells[number]), number] = layer.dots.value
    values.sort(axis=1)

    def overlap(label: str, colour: QColor, areas: NDArray[np.float32]) -> Layer:
        left, right = (part.astype(np.int32) for part in np.divmod(known[areas > 0], 1 << 32))
        return Layer(label, colour, True, Dots(left, right, areas[areas > 0]), is_overlap=True)

    if len(rows) == 2:
        return (overlap("Both rows", theme.text, values[:, 0]),)
    return overlap("Several rows", theme.muted, values[:, -2]), overlap("All rows", theme.text, values[:, 0])


def _row_colours(rows: tuple[int, ...], theme: Theme) -> list[QColor]:
    if len(rows) <= 1:
        return [theme.accent] * len(rows)
    if len(rows) > _MOST_COLOURS:
        return [translucent(theme.good, 0.45)] * (len(rows) - 1) + [translucent(theme.accent, 0.9)]
    # By the rows' order, so that no row changes colour when the cursor moves.
    return [theme.helix(sorted(rows).index(row)) for row in rows]


def _layer(
    sources: Sources, source: int | Literal["consensus", "information"], colour: QColor, *, upper: bool
) -> Layer:
    if source == "information":
        found = sources.information
        dots = Dots.certain(()) if found is None else Dots(found.left, found.right, found.bits)
        return Layer("Mutual info.", colour, upper, dots, sources.counts.consensus, in_bits=True)
    if source == "consensus":
        return Layer("Consensus", colour, upper, Dots.likely(sources.consensus), sources.counts.consensus)
    row = sources.alignment.rows[source]
    return Layer(row.name, colour, upper, Dots.likely(sources.fold_of(source)).moved(row.columns), row.text, source)


def _covariation_layers(sources: Sources, theme: Theme) -> list[Layer]:
    """One for each kind of support in SS_cons, and one for the significant pairs outside it."""
    report, layers = sources.covariation, []
    tests = () if report is None else report.pairs
    for support in (*Support, None):
        chosen = (test for test in tests if (support_of(test) if test.in_structure else None) == support)
        dots = Dots.certain(tuple((test.left, test.right) for test in chosen))
        if support in (Support.NO_POWER, Support.NO_COVARIATION):
            dots.value[:] = _INSIGNIFICANT_AREA
        label, colour = ("not in SS_cons", theme.accent) if support is None else (support.label, theme.support[support])
        layers.append(Layer(label, colour, False, dots, sources.counts.consensus, report=report))
    return layers


def _within(facet: Facet, columns: NDArray[np.integer]) -> Facet:
    """A facet of all columns, with only these on its axes."""
    positions = np.full(len(facet.columns), -1, np.int32)
    positions[columns] = np.arange(len(columns))
    layers = tuple(replace(layer, dots=layer.dots.moved(positions)) for layer in facet.layers)
    return Facet(facet.title, columns, layers, facet.structure.moved(positions))


def _keys(
    uppers: list[Layer],
    overlaps: tuple[Layer, ...],
    lowers: list[Layer],
    request: Request,
    has_structure: bool,
    theme: Theme,
) -> tuple[Key, ...]:
    top, total = uppers[-1], len(request.rows)
    if request.side_by_side and total > 1:
        above = [Key("Each row" if len(uppers) == total else f"{len(uppers)} of {total:,} rows", top.colour)]
    elif len(uppers) > _MOST_COLOURS:
        others = f"{total - 1:,} others" if len(uppers) == total else f"{len(uppers) - 1} of {total - 1:,} others"
        above = [Key(top.label, top.colour, room=_ROOM_FOR_NAMES), Key(others, translucent(theme.good, 0.6))]
    else:
        above = [
            Key(layer.label, layer.colour, room=_ROOM_FOR_NAMES)
            for layer in sorted(uppers, key=lambda layer: layer.row or 0)
        ]
    return (
        Key("Upper"),
        *above,
        *(Key(layer.label, layer.colour) for layer in overlaps),
        Key("Lower"),
        *(Key(lower.label, lower.colour) for lower in lowers),
        *([Key("Shaded"), Key("SS_cons", structure_shade(theme))] if has_structure else []),
        Key("Area"),
        Key("p = 1, or 2 bits" if lowers[0].in_bits else "p = 1", theme.muted),
        Key("p = 0.25", theme.muted, size=0.5),
    )

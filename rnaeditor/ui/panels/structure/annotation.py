"""The labels of a drawing: its ends, length ranges, names and numbers. Sizes are in the units of the layout."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QFont, QFontMetricsF

from rnaeditor.engine.drawing.diagram import Diagram
from rnaeditor.engine.drawing.geometry import Points
from rnaeditor.engine.drawing.labels import Place, Room, Wish
from rnaeditor.engine.drawing.outline import Stretch
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.locks import spans_of
from rnaeditor.model.names import counted_names, lettered, motifs, pair_names
from rnaeditor.model.structure import Pair, without
from rnaeditor.ui.panels.shapes import figure_font

# Text is measured and painted at so many pixels to the unit, and then scaled, since a font's size is a whole number.
FONT_UNIT = 25
# How far the wedge of an insertion reaches from the backbone.
WEDGE = 0.85

_MOTIF_DISTANCE = 0.72
_MOST_ANCHORS = 13
_LONGEST_NAME = 30
# Among more stems, as in a ribosomal RNA, names that nobody chose are only clutter.
_MOST_NUMBERED_STEMS = 30


class Role(Enum):
    END = auto()
    RANGE = auto()
    NAME = auto()
    KNOT = auto()
    MOTIF = auto()
    INSERTED = auto()
    NUMBER = auto()

    @property
    def font(self) -> QFont:
        size = {Role.END: 0.92, Role.NAME: 0.92, Role.KNOT: 0.84, Role.MOTIF: 0.84, Role.NUMBER: 0.68}.get(self, 0.76)
        return figure_font(round(size * FONT_UNIT), bold=self in (Role.NAME, Role.KNOT, Role.MOTIF))


class Label(NamedTuple):
    text: str
    role: Role
    place: Place
    # Of its text, against the role's font.
    scale: float = 1.0


class Annotation(NamedTuple):
    # [position], 0 where there is none.
    numbers: NDArray[np.intp]
    # Each name with the positions that it may stand beside, the best first.
    stems: Sequence[tuple[str, Sequence[int]]]
    # Each name with its runs of positions.
    motifs: Sequence[tuple[str, Sequence[range]]]
    # One for each callout.
    knot_names: Sequence[str]
    # One row's residues that are not drawn, by the position before them.
    insertions: Mapping[int, str]
    # Whether the stems' names are only a count from the 5' end.
    is_counted: bool = False


def helix_names(alignment: Alignment) -> dict[Pair, str]:
    """The curator's names; if there are none, stems are counted from the 5' end as P1, P2, and knots as PK1, PK2."""
    names = pair_names(alignment)
    if names or not alignment.structure:
        return names
    names = counted_names(alignment)
    return names if len(set(names.values())) <= _MOST_NUMBERED_STEMS else {}


def stem_names(diagram: Diagram, names: Mapping[Pair, str]) -> list[tuple[str, Sequence[int]]]:
    outline, stems = diagram.outline, defaultdict(list)
    for pair in without(outline.pairs, outline.pseudoknots):
        if pair in names:
            stems[names[pair]].append(outline.positions[list(pair)].tolist())
    return [(name, [end for pair in _middle_first(stem) for end in pair]) for name, stem in stems.items()]


def motif_names(diagram: Diagram, alignment: Alignment) -> list[tuple[str, Sequence[range]]]:
    found: list[tuple[str, Sequence[range]]] = []
    for motif in motifs(alignment):
        inside = np.isin(diagram.outline.columns, motif.columns)
        for stretch in diagram.outline.stretches:
            inside[stretch.positions] = any(column in stretch.columns for column in motif.columns)
        if inside.any():
            found.append((motif.text, spans_of(inside)))
    return found


def knot_names(diagram: Diagram, names: Mapping[Pair, str]) -> list[str]:
    """Every callout needs one of its own, so those that share a name get letters after it."""
    columns, spare = diagram.outline.columns.tolist(), (f"PK{number}" for number in count(1))
    found = [
        names.get((columns[i], columns[j])) or next(name for name in spare if name not in names.values())
        for i, j in (callout.pairs[0] for callout in diagram.callouts)
    ]
    return lettered(found)


def motif_line(diagram: Diagram, run: range) -> Points:
    """Runs beside these positions."""
    points, outward = diagram.layout.points[run], diagram.outward[run]
    beside = points + _MOTIF_DISTANCE * outward
    return np.concatenate(
        [beside[:1] + _along(diagram, run[0]) * -0.35, beside, beside[-1:] + _along(diagram, run[-1]) * 0.35]
    )


def _along(diagram: Diagram, position: int) -> complex:
    """The unit vector across `outward` that points towards the 3' end."""
    points, across = diagram.layout.points, 1j * complex(diagram.outward[position])
    step = points[min(position + 1, len(points) - 1)] - points[max(position - 1, 0)]
    return across if (step / across).real >= 0 else -across


def wedge_of(diagram: Diagram, insertion: Stretch) -> tuple[complex, complex]:
    """The point of the backbone at which an insertion is marked, and the unit vector along which its mark stands."""
    after = min(insertion.positions.start, diagram.shape.length - 1)
    before, places = max(after - 1, 0), diagram.layout.places
    middle = (places[before] + places[after]) / 2
    line = diagram.layout.backbone
    outward = diagram.outward[before] + diagram.outward[after]
    outward = outward if abs(outward) > 0.1 else diagram.outward[before]
    if before < after:
        # At a right angle to the backbone, it keeps equally far from both bases.
        across = 1j * (line[places[after]] - line[places[before]])
        outward = across if (outward / across).real >= 0 else -across
    return complex(line[int(middle)] + line[int(middle + 0.5)]) / 2, complex(outward / abs(outward))


def place_labels(diagram: Diagram, annotation: Annotation, scale: float, *, complete: bool) -> list[Label]:
    """The most needed first. An enlarged label that finds no room shrinks, but a number is left out.

    Unless they must be `complete`, as in print, much enlarged names and insertions are left out too.
    """
    wedges = [wedge_of(diagram, each) for each in diagram.outline.stretches if not each.positions]
    lines = [motif_line(diagram, run) for _, runs in annotation.motifs for run in runs]
    taken = np.concatenate([diagram.taken, [point + 0.45 * outward for point, outward in wedges], *lines])
    room = Room(taken, np.append(diagram.points, diagram.points[diagram.rungs].mean(axis=1)))
    labels = []
    for text, role, wish in _wishes(diagram, annotation, scale, complete):
        metrics = QFontMetricsF(role.font)
        size = complex(metrics.horizontalAdvance(text), 0.86 * role.font.pixelSize()) / FONT_UNIT
        tries = [(scale, False)]
        if wish.needed:
            smaller = sorted({max(1, 0.7 * scale), max(1, 0.5 * scale), 1} - {scale}, reverse=True)
            tries += [*((each, False) for each in smaller), (1, True)]
        for each, is_last in tries:
            if place := room.place(wish._replace(size=size * each), last_try=is_last):
                labels.append(Label(text, role, place, each))
                break
    return labels


def _wishes(diagram: Diagram, annotation: Annotation, scale: float, complete: bool) -> Iterator[tuple[str, Role, Wish]]:
    points, outward = diagram.layout.points, diagram.outward

    def beside(positions: Sequence[int], distance: float = 0.75, **options: bool) -> Wish:
        chosen = list(positions[:_MOST_ANCHORS])
        return Wish(0j, points[chosen], outward[chosen], distance, **options)

    def at(point: complex, direction: complex, distance: float = 0.65, **options: bool) -> Wish:
        return Wish(0j, np.array([point]), np.array([direction / abs(direction)]), distance, **options)

    for text, end, inner in (("5′", 0, 1), ("3′", -1, -2)):
        is_tail = len(points) > 1 and diagram.partner[end] < 0
        wish = at(points[end], points[end] - points[inner] if is_tail else outward[end], 0.7)
        yield text, Role.END, wish._replace(aloofness=0)
    for name, callout in zip(annotation.knot_names, diagram.callouts, strict=True):
        top: Points = callout.points[: len(callout.strands[0])]
        yield _shortened(name), Role.KNOT, at(top.real.mean() + 1j * top.imag.max(), 1j, 0.8)._replace(aloofness=0)
        if complete or scale < 2:
            yield "5′", Role.RANGE, at(top[0], -1, 0.7, needed=False)
            yield "5′", Role.RANGE, at(callout.points[len(top)], 1, 0.7, needed=False)
        for strand in callout.strands:
            yield _shortened(name), Role.KNOT, beside(_middle_first(strand), 0.9)
    for stretch in diagram.outline.stretches:
        if stretch.positions:
            yield stretch.label, Role.RANGE, beside(_middle_first(stretch.positions), 0.6)
        else:
            point, direction = wedge_of(diagram, stretch)
            yield stretch.label, Role.RANGE, at(point + 0.45 * direction, direction, 0.62, needed=complete or scale < 3)
    for name, runs in annotation.motifs:
        wish = beside(_middle_first(max(runs, key=len)), 0.6, needed=complete or scale < 2)
        yield _shortened(name), Role.MOTIF, wish._replace(anchors=wish.anchors + _MOTIF_DISTANCE * wish.directions)
    for name, positions in annotation.stems:
        yield _shortened(name), Role.NAME, beside(positions, 0.85, needed=complete or scale < 2)
    for position, text in annotation.insertions.items():
        yield text, Role.INSERTED, beside([position], 0.95, ticked=True, needed=complete or scale == 1)
    step = next((step for step, largest in ((10, 1.2), (20, 1.8), (50, 3.5)) if scale <= largest), 100)
    for position in _numbered(annotation.numbers, step):
        yield (
            str(annotation.numbers[position]),
            Role.NUMBER,
            beside([position], 1.0, ticked=True, needed=False)._replace(aloofness=1),
        )


def _numbered(numbers: NDArray[np.intp], step: int) -> Iterator[int]:
    """The positions with round numbers, and others where those are far apart, as among many inserted columns."""
    last = 0
    for position in np.flatnonzero(numbers).tolist():
        ahead = numbers[position : position + step // 2]
        is_due = position - last >= 2.5 * step and not ((ahead > 0) & (ahead % step == 0)).any()
        if numbers[position] % step == 0 or is_due:
            last = position
            yield position


def _middle_first(items: Sequence) -> list:
    return [items[number] for number in sorted(range(len(items)), key=lambda at: abs(at - (len(items) - 1) / 2))]


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"

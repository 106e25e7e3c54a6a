"""What a drawing of a structure shows, as plain values. The panel and the figure both make it here, on a worker."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from rnaeditor.api.predicting import Prediction
from rnaeditor.engine.drawing.diagram import Diagram
from rnaeditor.engine.drawing.outline import Outline, outline_of
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR, Covariation, pair_codes
from rnaeditor.model.alignment import Row
from rnaeditor.model.names import pair_names
from rnaeditor.model.stem_turns import turned_columns
from rnaeditor.model.structure import Pair, as_array
from rnaeditor.ui.panels.legend import Key, Symbol
from rnaeditor.ui.panels.structure import annotation, lettering
from rnaeditor.ui.panels.structure.annotation import Annotation, Label
from rnaeditor.ui.panels.structure.colouring import SCHEMES, Colouring, Inputs, by_probability
from rnaeditor.ui.panels.structure.lettering import Lettering
from rnaeditor.ui.widgets.theme import Theme, mixed

_LONGEST_SPELT_INSERTION = 4


class Look(NamedTuple):
    """The choices of how to draw. `ui/figures` lists the values of the first three."""

    style: str = "r2r"
    colours: str = "covariation"
    numbers: str = "position"
    names: bool = True
    # Lines for the stretches whose length varies. Only R2R's style has them.
    ranges: bool = True

    def has_ranges(self, row: Row | None) -> bool:
        return self.ranges and self.style == "r2r" and row is None


@dataclass(frozen=True, eq=False)
class Drawing:
    title: str
    diagram: Diagram
    lettering: Lettering
    colouring: Colouring
    annotation: Annotation
    # The pairs that most rows, or the one row, cannot form.
    broken: frozenset[Pair] = frozenset()
    # Of each pair, if this is a prediction.
    probabilities: Mapping[Pair, float] = field(default_factory=dict)
    # The pairs that the drawing beside this one lacks.
    only_here: frozenset[Pair] = frozenset()
    _labels: dict[tuple[float, bool], list[Label]] = field(default_factory=dict, repr=False)

    @property
    def outline(self) -> Outline:
        return self.diagram.outline

    @property
    def is_predicted(self) -> bool:
        return bool(self.probabilities)

    def labels(self, scale: float = 1.0, *, complete: bool = True) -> list[Label]:
        """With their text this many times as large as usual, for a drawing that is shown small."""
        if (scale, complete) not in self._labels:
            placed = annotation.place_labels(self.diagram, self.annotation, scale, complete=complete)
            self._labels[scale, complete] = placed
        return self._labels[scale, complete]

    def screen_labels(self, scale: float) -> list[Label]:
        """Enlarged ones that find no room are left out, since zooming in shows them."""
        return self.labels(scale, complete=scale == 1)

    def keys(self, theme: Theme) -> list[Key]:
        stretches, keys = self.outline.stretches, list(self.colouring.keys)
        if self.broken:
            keys += [] if self.colouring.pairs else [Key("Pairs")]
            keys.append(Key("cannot pair" if self.title else "unpaired in most rows", theme.text, "disc", 0.3))
        others: list[tuple[bool, str, Symbol]] = [
            (any(each.positions and not each.is_hairpin for each in stretches), "variable length", "line"),
            (any(each.is_hairpin for each in stretches), "variable hairpin", "hairpin"),
            (any(not each.positions for each in stretches), "insertion", "wedge"),
        ]
        shapes = [Key(label, theme.text, symbol) for wanted, label, symbol in others if wanted]
        if self.diagram.callouts:
            shapes.append(Key("pseudoknot", knot_colour(theme), "outline"))
        if self.annotation.is_counted and self.annotation.stems:
            shapes.append(Key("stems, counted from 5′", theme.text, "none", letter="P1", bold=True))
        if self.annotation.motifs:
            shapes.append(Key("motif", motif_colour(theme), "line"))
        return [*self.lettering.keys, *keys, *([Key("Regions"), *shapes] if shapes else [])]


def knot_colour(theme: Theme) -> QColor:
    return mixed(theme.accent, theme.text, 0.25)


def motif_colour(theme: Theme) -> QColor:
    return mixed(theme.helix(1), theme.text, 0.25)


def make_drawing(
    inputs: Inputs,
    look: Look,
    task: Task,
    prediction: Prediction | None = None,
    reference: Row | None = None,
    outline: Outline | None = None,
) -> Drawing:
    """Of SS_cons, or else of the prediction.

    `reference` is the row whose residues can give the numbers. With an `outline`, the drawing keeps that shape.
    """
    alignment, counts, row, theme = inputs[:4]
    pairs, knots = alignment.structure or (), alignment.pseudoknots
    if prediction is not None:
        pairs, knots = prediction.pairs, prediction.pseudoknots
    if outline is None or not set(outline.pairs) <= set(pairs):
        outline = outline_of(alignment, pairs, knots, task, ranges=look.has_ranges(row))
    diagram = Diagram.of(outline, turned_columns(alignment) if prediction is None else {}, task)
    if row is not None:
        letters = lettering.of_row(row, theme)
    elif look.style == "r2r":
        letters = lettering.by_conservation(outline, theme)
    else:
        letters = lettering.by_commonest_base(outline, counts, theme)
    named = annotation.helix_names(alignment) if prediction is None else {}
    notes = Annotation(
        _numbers(look.numbers, outline, reference or row or alignment.rows[0]),
        annotation.stem_names(diagram, named) if look.names else [],
        annotation.motif_names(diagram, alignment) if look.names else [],
        annotation.knot_names(diagram, named),
        {} if row is None else _insertions(outline, row),
        is_counted=not pair_names(alignment),
    )
    if prediction is None:
        colouring, title = SCHEMES[look.colours].colour(inputs), "" if row is None else row.name
        drawing = Drawing(title, diagram, letters, colouring, notes, _broken(inputs).intersection(outline.pairs))
    else:
        probabilities = dict(zip(prediction.pairs, prediction.probabilities, strict=True))
        colouring = by_probability(probabilities, theme)
        drawing = Drawing("Prediction", diagram, letters, colouring, notes, probabilities=probabilities)
    drawing.labels()
    return drawing


def compared(own: Drawing, predicted: Drawing, own_pairs: frozenset[Pair]) -> list[Drawing]:
    predicted_pairs = frozenset(predicted.probabilities)
    return [
        replace(own, title=own.title or "SS_cons", only_here=own_pairs - predicted_pairs),
        replace(predicted, only_here=predicted_pairs - own_pairs),
    ]


def column_numbers(kind: str, consensus: NDArray[np.intp], reference: Row) -> NDArray[np.intp]:
    """[column]: its number, from 1, or 0 if it has none."""
    numbers = np.zeros(len(reference.text), np.intp)
    if kind != "none":
        counted = consensus if kind == "position" else reference.columns if kind == "row" else np.arange(len(numbers))
        numbers[counted] = np.arange(1, len(counted) + 1)
    return numbers


def _numbers(kind: str, outline: Outline, reference: Row) -> NDArray[np.intp]:
    """[position]"""
    return column_numbers(kind, outline.consensus, reference)[outline.columns] * (outline.columns >= 0)


def _broken(inputs: Inputs) -> frozenset[Pair]:
    pairs = inputs.counts.pairs
    if inputs.row is None:
        kinds = inputs.counts.covariation.tolist()
        return frozenset(pair for pair, kind in zip(pairs, kinds, strict=True) if kind == Covariation.BROKEN)
    return frozenset(compress(pairs, BREAKS_PAIR[pair_codes(inputs.row, *as_array(pairs).T)]))


def _insertions(outline: Outline, row: Row) -> dict[int, str]:
    """The row's residues in columns that are not drawn, by the position before them."""
    inserted: dict[int, str] = {}
    for column in np.setdiff1d(row.columns, outline.columns).tolist():
        before = max(0, int(np.searchsorted(outline.columns, column)) - 1)
        inserted[before] = inserted.get(before, "") + row.text[column]
    return {at: f"+{text if len(text) <= _LONGEST_SPELT_INSERTION else len(text)}" for at, text in inserted.items()}

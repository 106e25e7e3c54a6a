"""The table of colour schemes for a drawing of a structure. A scheme shades pairs, residues or both."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from rnaeditor.engine.covariation.results import CovariationReport, Support, support_of
from rnaeditor.engine.statistics.column_counts import BREAKS_PAIR, ColumnCounts, Covariation, pair_codes
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import UNKNOWN
from rnaeditor.model.helix_colours import HelixColours
from rnaeditor.model.probing import REACTIVITY_LABELS, reactivities_by_column, reactivity_classes
from rnaeditor.model.structure import Pair, as_array
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.widgets.theme import Theme, mixed

_PROBABILITY_STEPS = (0.9, 0.7, 0.5, 0.0)


class Inputs(NamedTuple):
    alignment: Alignment
    counts: ColumnCounts
    # The row whose bases are drawn; None for the consensus.
    row: Row | None
    theme: Theme
    # None while it is being tested.
    covariation: CovariationReport | None = None
    # The window's, which stay as they are through edits.
    helix_colours: HelixColours | None = None


class Colouring(NamedTuple):
    """Grounds on which the theme's text is easy to read. What is not listed gets none."""

    pairs: Mapping[Pair, QColor] = MappingProxyType({})
    # By column.
    residues: Mapping[int, QColor] = MappingProxyType({})
    keys: tuple[Key, ...] = ()


class Scheme(NamedTuple):
    label: str
    # It runs on a worker.
    colour: Callable[[Inputs], Colouring]


def by_probability(probabilities: Mapping[Pair, float], theme: Theme) -> Colouring:
    """For a predicted structure."""
    grounds = [mixed(theme.base, theme.accent, share) for share in (0.44, 0.29, 0.17, 0.07)]
    labels = [f"{step} or more" for step in _PROBABILITY_STEPS[:-1]] + ["less"]
    pairs = {pair: grounds[sum(p < step for step in _PROBABILITY_STEPS)] for pair, p in probabilities.items()}
    return Colouring(pairs, keys=(Key("Probability"), *map(Key, labels, grounds)))


def _by_covariation(inputs: Inputs) -> Colouring:
    """A pair of which the test can say nothing stays bare."""
    report, theme = inputs.covariation, inputs.theme
    if report is None:
        return Colouring()
    shown = {
        Support.SIGNIFICANT: ("significant (E < 0.05)", 0.3),
        Support.SIGNIFICANT_GIVEN: ("only in the two-set test", 0.27),
        Support.NO_COVARIATION: ("none, despite power", 0.17),
    }
    grounds = {kind: mixed(theme.base, theme.support[kind], share) for kind, (_, share) in shown.items()}
    kinds = {pair: support_of(report.by_pair.get(pair)) for pair in inputs.counts.pairs}
    keys = [Key(label, grounds[kind]) for kind, (label, _) in shown.items() if kind in kinds.values()]
    if Support.NO_POWER in kinds.values():
        keys.append(
            Key("too few different rows to tell" if report.low_power else "no power to tell", theme.faint, "box")
        )
    pairs = {pair: grounds[kind] for pair, kind in kinds.items() if kind in grounds}
    return Colouring(pairs, keys=(Key("Covariation"), *keys))


def _by_helix(inputs: Inputs) -> Colouring:
    theme, numbers = inputs.theme, (inputs.helix_colours or HelixColours.of(inputs.alignment)).by_column
    pairs = {pair: theme.fill(theme.helix(numbers[pair[0]])) for pair in inputs.counts.pairs}
    return Colouring(pairs, keys=(Key("Pairs"), Key("a colour for each helix", theme.fill(theme.helix(0)))))


def _by_changes(inputs: Inputs) -> Colouring:
    """How the pairs of all rows, or of one, differ from the commonest ones. An empty pair gets no colour."""
    counts, kinds = inputs.counts, inputs.counts.covariation
    if inputs.row is not None:
        codes = np.stack(pair_codes(inputs.row, *as_array(counts.pairs).T), axis=1)
        changes = (codes != counts.commonest_pairs).sum(axis=1)
        kinds = np.where((codes < UNKNOWN).all(axis=1), changes, Covariation.EMPTY)
        kinds[BREAKS_PAIR[codes[:, 0], codes[:, 1]]] = Covariation.BROKEN
    grounds = list(map(inputs.theme.fill, inputs.theme.covariation))
    pairs = {pair: grounds[kind] for pair, kind in zip(counts.pairs, kinds, strict=True) if kind != Covariation.EMPTY}
    order = Covariation.COMPENSATORY, Covariation.CONSISTENT, Covariation.CONSERVED, Covariation.BROKEN
    return Colouring(pairs, keys=(Key("Pairs"), *(Key(kind.name.lower(), grounds[kind]) for kind in order)))


def _by_reactivity(inputs: Inputs) -> Colouring:
    """The row's probing data, or for the consensus the mean of the rows that have a value in each column."""
    rows, theme = [inputs.row] if inputs.row else inputs.alignment.rows, inputs.theme
    found = [values for row in rows if row.notes and (values := reactivities_by_column(row)) is not None]
    if not found:
        return Colouring(keys=(Key("No probing data"),))
    means = np.ma.masked_invalid(found).mean(axis=0).filled(np.nan)
    grounds = [
        mixed(theme.base, colour, share) for colour, share in zip(theme.reactivity, (0.3, 0.55, 0.5), strict=True)
    ]
    residues = {column: grounds[kind] for column, kind in enumerate(reactivity_classes(means).tolist()) if kind >= 0}
    keys = (Key(label, ground, "disc") for label, ground in zip(REACTIVITY_LABELS, grounds, strict=True))
    return Colouring(residues=residues, keys=(Key("Reactivity" if len(found) == 1 else "Mean reactivity"), *keys))


# `STRUCTURE_COLOURS` in ui/figures lists the same keys for the command line.
SCHEMES = {
    "covariation": Scheme("Covariation", _by_covariation),
    "changes": Scheme("Pair changes", _by_changes),
    "helix": Scheme("Helix", _by_helix),
    "reactivity": Scheme("Reactivity", _by_reactivity),
    "none": Scheme("No shading", lambda inputs: Colouring()),
}

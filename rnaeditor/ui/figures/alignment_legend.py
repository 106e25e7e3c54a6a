"""The legend of an alignment's figure: a key for every colour that its rows, arcs and tracks have."""

from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from rnaeditor.engine.covariation.results import Support
from rnaeditor.model.alignment import CONSENSUS_TAG
from rnaeditor.model.structure import without
from rnaeditor.ui.figures.figure import Figure, flowed, placed, stacked
from rnaeditor.ui.figures.keys import KEY_FONT, KEY_LINE, key_figure, labelled
from rnaeditor.ui.grid.drawing import styles
from rnaeditor.ui.grid.drawing.schemes import SCHEMES, Colouring, LegendEntry
from rnaeditor.ui.grid.tracks import Bars, Letters, TrackInputs, TrackType
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.widgets.theme import Theme, fixed_font, mixed

_SAMPLE_WIDTH = 10
_GAP = QPointF(11, 0)
# For each layer of a track's bars.
_LAYER_LABELS = {
    "conservation": ("rows with a residue", "rows with the commonest base"),
    "pairing": ("rows that cannot pair", *(f"rows that pair: {support.label}" for support in Support)),
}


def alignment_legend(
    colouring: Colouring, tracks: Sequence[TrackType], width: float, *, arcs: bool, collapsed: bool, shown_rows: int
) -> Figure:
    theme, scheme = colouring.theme, SCHEMES[colouring.scheme]
    helices = LegendEntry(
        tuple(styles.FIRST_HELIX + number for number in np.unique(colouring.helix[colouring.pair_table.partner >= 0])),
        "a colour for each helix",
    )
    entries = [helices, *scheme.legend[1:]] if colouring.scheme == "helix" and helices.styles else scheme.legend
    groups = {scheme.label: [_samples(entry, theme) for entry in entries]}
    groups["Structure"] = list(_structure_keys(colouring, tracks, helices, arcs))
    for track in tracks:
        content = track.content(TrackInputs(colouring), range(colouring.alignment.width))
        if isinstance(content, Bars):
            labels = _LAYER_LABELS.get(track.id, [track.label] * len(content.layers))
            layers = zip(labels, content.layers, strict=True)
            groups[track.label] = [
                key_figure(Key(label, colour), theme) for label, (colour, bar) in layers if bar.any()
            ]
    if collapsed:
        key = Key(
            "collapsed columns, with the number of residues that a row has there", mixed(theme.base, theme.muted, 0.72)
        )
        groups["Insertions"] = [key_figure(key, theme)]
    if shown_rows < (count := len(colouring.alignment.rows)):
        said = f"{shown_rows:,} of {count:,} are shown; all count in the statistics"
        groups["Rows"] = [labelled(Figure(0, KEY_LINE), said, theme)]
    headings = {label: key_figure(Key(label), theme) for label, keys in groups.items() if keys}
    left = max(heading.width for heading in headings.values()) + _GAP.x()
    # On a narrow page the keys begin below their heading.
    start = (
        QPointF(left, 0)
        if left + max(key.width for keys in groups.values() for key in keys) <= width
        else QPointF(0, KEY_LINE)
    )
    legend = stacked(
        [
            placed([(heading, QPointF()), (flowed(groups[label], width - start.x(), _GAP), start)])
            for label, heading in headings.items()
        ],
        2,
    )
    return legend.scaled(min(1, width / legend.width))


def _structure_keys(
    colouring: Colouring, tracks: Sequence[TrackType], helices: LegendEntry, arcs: bool
) -> Iterator[Figure]:
    alignment, theme = colouring.alignment, colouring.theme
    contents = [track.content(TrackInputs(colouring), range(alignment.width)) for track in tracks]
    used = {style for content in contents if isinstance(content, Letters) for style in np.unique(content.styles)}
    arcs_by_helix = arcs and colouring.scheme != "covariation"
    if colouring.scheme != "helix" and helices.styles and (arcs_by_helix or not used.isdisjoint(helices.styles)):
        yield _samples(helices, theme)
    if styles.NOT_IN_CONSENSUS in used:
        yield _samples(LegendEntry((styles.NOT_IN_CONSENSUS,), "a pair that SS_cons lacks"), theme)
    if arcs and alignment.pseudoknots:
        yield key_figure(Key("pseudoknot", theme.text, "dashes"), theme)
    others = [track.pairs or () for track in alignment.tracks if track.tag.startswith(CONSENSUS_TAG)]
    if arcs and any(without(pairs, alignment.structure or ()) for pairs in others):
        yield key_figure(Key("pairs of another structure line", mixed(theme.base, theme.muted, 0.3)), theme)


def _samples(entry: LegendEntry, theme: Theme) -> Figure:
    def paint(painter: QPainter) -> None:
        painter.setFont(fixed_font(KEY_FONT))
        for place, number in enumerate(entry.styles):
            cell = QRectF(1 + place * _SAMPLE_WIDTH, 1.5, _SAMPLE_WIDTH, KEY_LINE - 3)
            styles.paint_cell(painter, cell, entry.letter, styles.styles_of(theme)[number], theme)

    return labelled(Figure(len(entry.styles) * _SAMPLE_WIDTH + 7, KEY_LINE, paint), entry.label, theme)

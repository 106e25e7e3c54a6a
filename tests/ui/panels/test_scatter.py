"""Dots that are painted together must come out as if each were painted on its own."""

import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.panels.dotplot.content import Request, Sources, dot_plot
from rnaeditor.ui.panels.dotplot.scatter import _colours_by_area, paint_as_pixels, paint_as_squares
from rnaeditor.ui.widgets.theme import LIGHT

WIDTH, RESIDUES, SIDE, ROWS = 120, 90, 64, 9


def random_dots(chance, length):
    left, right = np.sort([chance.choice(length, 2, replace=False) for _ in range(40)]).T
    return PairProbabilities.summed(length, left, right, chance.random(40) / 2)


def facets(by_residue):
    """An overlay of gappy rows, one of them not folded yet: whole, and zoomed."""
    chance = np.random.default_rng(0)
    letters = list("A" * RESIDUES + "-" * (WIDTH - RESIDUES))
    alignment = Alignment.from_sequences({f"row{n}": "".join(chance.permutation(letters)) for n in range(ROWS)})
    folds = {row: random_dots(chance, RESIDUES) for row in range(ROWS - 1)}
    consensus, request = random_dots(chance, WIDTH), Request(tuple(range(ROWS))[::-1], "consensus", False, by_residue)
    (facet,) = dot_plot(
        Sources(alignment, ColumnCounts.of(alignment), folds.get, consensus, None), request, LIGHT
    ).facets
    return [(facet, QRectF(0, 0, 128, 128)), (facet, QRectF(16, 8, 64, 64))]


def each_dot(facet, view):
    """Its layer, its middle in pixels, and its probability."""
    cell = SIDE / view.width()
    for layer in facet.layers:
        for left, right, probability in zip(*layer.dots, strict=True):
            x, y = (right, left) if layer.upper else (left, right)
            if view.contains(x + 0.5, y + 0.5):
                yield layer, (x + 0.5 - view.left()) * cell, (y + 0.5 - view.top()) * cell, probability


def blank():
    image = QImage(SIDE, SIDE, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    return image


@pytest.mark.parametrize("by_residue", [False, True])
def test_each_pixel_shows_its_strongest_dot(qapp, by_residue):
    for facet, view in facets(by_residue):
        expected, image = np.zeros((SIDE, SIDE), np.uint32), blank()
        for layer, x, y, probability in each_dot(facet, view):
            square = expected[max(int(y - 0.5), 0) :, max(int(x - 0.5), 0) :][:2, :2]
            np.maximum(square, _colours_by_area(layer.colour.rgba())[int(probability * 1024)], out=square)
        with QPainter(image) as painter:
            paint_as_pixels(painter, facet.layers, view, SIDE, 2, 1)
        assert expected.any()
        assert np.array_equal(np.frombuffer(image.constBits(), np.uint32), expected.ravel())


@pytest.mark.parametrize("by_residue", [False, True])
def test_each_dot_is_a_square_of_its_area(qapp, by_residue):
    for facet, view in facets(by_residue):
        expected, image = blank(), blank()
        with QPainter(expected) as painter:
            painter.setPen(Qt.PenStyle.NoPen)
            for layer, x, y, probability in each_dot(facet, view):
                side = float(4 * np.sqrt(probability))
                painter.setBrush(layer.colour)
                painter.drawRect(QRectF(x - side / 2, y - side / 2, side, side))
        with QPainter(image) as painter:
            painter.setPen(Qt.PenStyle.NoPen)
            paint_as_squares(painter, facet.layers, view, SIDE / view.width(), 4)
        assert image == expected != blank()


@pytest.mark.parametrize("as_pixels", [False, True])
def test_rows_that_agree_are_drawn_in_a_colour_of_the_legend(as_pixels):
    alignment = Alignment.from_sequences(dict.fromkeys("abc", "A" * 31 + "-"))
    own = {0: [(0, 20), (4, 24), (8, 28)], 1: [(0, 20), (4, 24)], 2: [(0, 20)]}
    folds = {row: PairProbabilities.certain(31, tuple(pairs)) for row, pairs in own.items()}
    sources = Sources(alignment, ColumnCounts.of(alignment), folds.get, None, None)
    plot, image = dot_plot(sources, Request((0, 1, 2), "information"), LIGHT), blank()
    layers, view = (*plot.facets[0].layers, *plot.facets[0].overlaps), QRectF(0, 0, 32, 32)
    with QPainter(image) as painter:
        painter.setPen(Qt.PenStyle.NoPen)
        if as_pixels:
            paint_as_pixels(painter, layers, view, SIDE, 2, 1)
        else:
            paint_as_squares(painter, layers, view, 2, 2)
    legend = {key.colour.name(): key.label for key in plot.keys[1:6]}
    assert [legend[image.pixelColor(2 * j, 2 * i).name()] for i, j in own[0]] == ["All rows", "Several rows", "a"]

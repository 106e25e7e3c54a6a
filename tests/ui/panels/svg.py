"""Reads back what an SVG figure has, and where."""

import re
from xml.etree import ElementTree

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QTransform

from rnaeditor.ui.panels.shapes import figure_font

_SVG = "{http://www.w3.org/2000/svg}"


def words(path):
    return [element.text for element in ElementTree.parse(path).iter(f"{_SVG}text")]


def size(path):
    """In centimetres."""
    return tuple(float(side) * 2.54 / 96 for side in ElementTree.parse(path).getroot().get("viewBox").split()[2:])


def ink(path):
    """Each text and circle of a structure's figure, with the box that it covers."""
    found = []
    for group in ElementTree.parse(path).iter(f"{_SVG}g"):
        transform = QTransform(*map(float, re.findall(r"[-\d.e]+", group.get("transform", "1,0,0,1,0,0"))))
        for text in group.findall(f"{_SVG}text"):
            font = figure_font(int(text.get("font-size")), bold=int(text.get("font-weight")) > 500)
            box = (
                QFontMetricsF(font).tightBoundingRect(text.text).translated(float(text.get("x")), float(text.get("y")))
            )
            found.append((text.text, transform.mapRect(box)))
        for circle in group.findall(f"{_SVG}circle"):
            x, y, radius = (float(circle.get(name)) for name in ("cx", "cy", "r"))
            found.append(("a circle", transform.mapRect(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))))
    return found


def overlaps(found):
    """The boxes of two diagonal neighbours may touch at their corners, where no letter or circle has ink."""
    left, top, right, bottom = np.array([box.getCoords() for _, box in found]).T
    across, down = (
        np.minimum.outer(right, right) - np.maximum.outer(left, left),
        np.minimum.outer(bottom, bottom) - np.maximum.outer(top, top),
    )
    slack = 0.15 * np.minimum.outer(bottom - top, bottom - top)
    meet = np.triu((across > 0) & (down > 0) & (np.maximum(across, down) > 2 * slack), 1)
    return [(found[first][0], found[second][0]) for first, second in np.argwhere(meet)]

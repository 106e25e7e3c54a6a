"""The room that a figure may take. A figure's unit is a 96th of an inch."""

import math
import re
from dataclasses import dataclass

from rnaeditor.model.errors import RnaEditorError

UNITS_PER_INCH = 96
UNITS_PER_CM = UNITS_PER_INCH / 2.54
MARGIN = 4
# In centimetres: the usual widths of one and of two columns of a journal, and the height of its page.
COLUMN_WIDTH, PAGE_WIDTH, PAGE_HEIGHT = 8.5, 18.0, 24.0
SMALLEST_SIDE, LARGEST_SIDE = 5.0, 500.0
# In points.
FONT_SIZE, SMALLEST_FONT, LARGEST_FONT = 7.0, 3.0, 36.0

_CM_PER = {"cm": 1.0, "mm": 0.1, "in": 2.54, "pt": 2.54 / 72}
_LENGTH = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+) *(cm|mm|in|pt)?")


@dataclass(frozen=True)
class Page:
    """In centimetres and points. Without a `width`, a figure is as wide as it needs, up to PAGE_WIDTH."""

    width: float | None = None
    height: float = PAGE_HEIGHT
    font_size: float = FONT_SIZE

    def __post_init__(self) -> None:
        for name, side in (("width", self.width), ("height", self.height)):
            if side is not None and not SMALLEST_SIDE <= side <= LARGEST_SIDE:
                raise RnaEditorError(f"The {name} must be from {SMALLEST_SIDE:g} to {LARGEST_SIDE:g} cm, not {side:g}.")
        if not SMALLEST_FONT <= self.font_size <= LARGEST_FONT:
            raise RnaEditorError(f"The font size must be from {SMALLEST_FONT:g} to {LARGEST_FONT:g} points.")

    @property
    def across(self) -> int:
        """The units between the margins."""
        return math.floor((self.width or PAGE_WIDTH) * UNITS_PER_CM) - 2 * MARGIN

    @property
    def down(self) -> int:
        return math.floor(self.height * UNITS_PER_CM) - 2 * MARGIN

    @property
    def font_units(self) -> float:
        return self.font_size * UNITS_PER_INCH / 72

    def too_small(self, what: str) -> RnaEditorError:
        size = f"{self.width or PAGE_WIDTH:g} × {self.height:g} cm"
        return RnaEditorError(
            f"There is no room for {what} on {size} at {self.font_size:g} points. "
            "Choose a larger page or a smaller font."
        )


def centimetres(text: str, **named: float) -> float:
    """Of a length such as 85mm, 8.5cm, 3.3in or one of the `named`. A bare number is in centimetres."""
    word = text.strip().lower()
    if word in named:
        return named[word]
    if found := _LENGTH.fullmatch(word):
        return float(found.group(1)) * _CM_PER[found.group(2) or "cm"]
    raise RnaEditorError(f"{text!r} is not a length, such as {', '.join([*named, '85mm', '12cm'])} or 7in.")

"""What stands at each position of a drawing: a letter, a circle or a dot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from rnaeditor.engine.drawing.conservation import IDENTITY_LEVELS, PRESENCE_LEVELS
from rnaeditor.engine.drawing.outline import Outline
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import BASES, GAP, UNKNOWN, as_bytes, encode
from rnaeditor.ui.panels.legend import Key
from rnaeditor.ui.widgets.theme import Theme, mixed

_RED, _RED_ON_DARK = QColor("#d40000"), QColor("#ff6b6b")


class Glyph(NamedTuple):
    """A letter, a disc, or a letter on a disc. Sizes are in units of the distance between neighbouring bases."""

    ink: QColor | None = None
    size: float = 0.92
    bold: bool = False
    fill: QColor | None = None
    edge: QColor | None = None
    radius: float = 0.0


class Lettering(NamedTuple):
    # Both by column; `kinds` holds places in `glyphs`.
    letters: str
    kinds: NDArray[np.integer]
    glyphs: tuple[Glyph, ...]
    keys: tuple[Key, ...]
    # Whether a line joins all bases, and not only those that lie far apart.
    has_backbone: bool = True


def by_conservation(outline: Outline, theme: Theme) -> Lettering:
    """R2R's symbols: a letter coloured by how many rows have it, or else a circle by how many have any residue."""
    conservation = outline.conservation
    inks = _RED_ON_DARK if theme.dark else _RED, theme.text, mixed(theme.base, theme.text, 0.63)
    fills = (*inks[:2], mixed(theme.base, theme.text, 0.45), theme.base)
    glyphs = (
        *(Glyph(ink) for ink in inks),
        *(Glyph(fill=fill, edge=theme.text, radius=0.28) for fill in fills),
        Glyph(fill=theme.muted, radius=0.11),
    )
    kinds = conservation.levels + len(inks) * ~conservation.has_letter
    keys = [Key("Identity")]
    keys += [Key(f"{at:.0%}", ink, "none", letter="N") for at, ink in zip(IDENTITY_LEVELS, inks, strict=True)]
    keys += [Key("A or G", theme.text, "none", letter="R"), Key("C or U", theme.text, "none", letter="Y")]
    keys += [Key("Present")]
    keys += [Key(f"{at:.0%}", fill, "circle", 0.75) for at, fill in zip(PRESENCE_LEVELS, fills, strict=True)]
    if (kinds[outline.positions >= 0] == len(glyphs) - 1).any():
        keys.append(Key("less", theme.muted, "disc", 0.3))
    return Lettering(conservation.letters, kinds, glyphs, tuple(keys), has_backbone=False)


def by_commonest_base(outline: Outline, counts: ColumnCounts, theme: Theme) -> Lettering:
    """The commonest bases, but in a pair of variable columns the commonest pair, so that the two letters fit."""
    codes, conservation = counts.commonest.copy(), counts.conservation
    if outline.pairs and outline.pairs == counts.pairs:
        ends = np.array(outline.pairs)
        variable = (conservation[ends] < 0.75).all(axis=1) & (counts.paired_rows > 0)
        codes[ends[variable]] = counts.commonest_pairs[variable]
    codes[conservation == 0] = UNKNOWN
    kinds = np.digitize(conservation, (0, 0.75, 0.9)) * (counts.occupancy > 0)
    letters = as_bytes(BASES + "N")[codes]
    letters[kinds == 1] += ord("a") - ord("A")
    glyphs = (
        _gap(theme),
        Glyph(mixed(theme.muted, theme.text, 0.75)),
        Glyph(theme.text, 0.84, bold=True),
        Glyph(theme.base, 0.68, bold=True, fill=mixed(theme.base, theme.text, 0.86), radius=0.42),
    )
    keys = (
        Key("Conservation"),
        Key("90%", theme.text, "disc", 1.2, "A", bold=True),
        Key("75%", theme.text, "none", letter="A", bold=True),
        Key("less", theme.text, "none", letter="a"),
    )
    return Lettering(letters.tobytes().decode(), kinds, glyphs, keys)


def of_row(row: Row, theme: Theme) -> Lettering:
    keys = (Key("Bases"), Key("gap", theme.faint, "disc", 0.4), Key("inserted", theme.good, "none", letter="+"))
    return Lettering(row.text, (encode(row.text) != GAP).astype(np.uint8), (_gap(theme), Glyph(theme.text)), keys)


def _gap(theme: Theme) -> Glyph:
    return Glyph(fill=theme.faint, radius=0.14)

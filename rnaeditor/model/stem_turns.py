"""How the curator has turned stems in the drawing, kept as a line of column annotation so that it follows edits.

Saved files depend on the tag and its symbols: neither may change.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from rnaeditor.model.alignment import Alignment, Track, find_track, with_track
from rnaeditor.model.placement import BLANK

TURNS_TAG = "rnaeditor_turns"
# For turns of -3 to 3 eighths of a circle. A flipped stem has the capital.
_SYMBOLS = "abcdefg"


class Turn(NamedTuple):
    """How a stem stands on its loop."""

    # Clockwise from the direction of the stem that closes the loop, or from straight up, in eighths of a circle.
    eighths: int
    # Mirrored in its first pair, so that it hangs below the baseline or points into its loop.
    flipped: bool = False


_TURN_OF_SYMBOL = {
    symbol.upper() if flipped else symbol: Turn(number - 3, flipped)
    for number, symbol in enumerate(_SYMBOLS)
    for flipped in (False, True)
}
_SYMBOL_OF_TURN = {turn: symbol for symbol, turn in _TURN_OF_SYMBOL.items()}


def turned_columns(alignment: Alignment) -> dict[int, Turn]:
    """The turn that each marked column holds. Unknown symbols count as none."""
    track = find_track(alignment.tracks, TURNS_TAG)
    symbols = track.symbols if track else ""
    return {column: _TURN_OF_SYMBOL[symbol] for column, symbol in enumerate(symbols) if symbol in _TURN_OF_SYMBOL}


def turn_stem(alignment: Alignment, columns: Iterable[int], turn: Turn | None) -> Alignment:
    """With this turn, or none, for the stem whose 5' strand is in these columns.

    All of them are marked, so that the turn outlasts the loss of some pairs.
    """
    old = find_track(alignment.tracks, TURNS_TAG)
    symbols = list(old.symbols if old else BLANK * alignment.width)
    for column in columns:
        symbols[column] = BLANK if turn is None else _SYMBOL_OF_TURN[turn]
    if set(symbols) == {BLANK}:
        return without_turns(alignment)
    new = Track(TURNS_TAG, "".join(symbols))
    return alignment if new == old else replace(alignment, tracks=with_track(alignment.tracks, new))


def without_turns(alignment: Alignment) -> Alignment:
    if find_track(alignment.tracks, TURNS_TAG) is None:
        return alignment
    return replace(alignment, tracks=tuple(track for track in alignment.tracks if track.tag != TURNS_TAG))

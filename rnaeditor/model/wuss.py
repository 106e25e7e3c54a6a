"""What the symbols of a structure line say beyond its pairs: which of them are pseudoknots.

Two helices cross each other equally, so only the file or the curator can say which is the pseudoknot. WUSS says it
with letters (`Aa`), and dot-bracket with a second kind of bracket. Symbols move with their columns, so the choice
lasts through every edit. Positions are 0-based.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from string import ascii_uppercase

import numpy as np

from rnaeditor.model.structure import Pair, Pairs, crossing_pairs, has_crossing, helices

UNPAIRED = ".,:_-~"
NOT_UNPAIRED = re.compile(f"[^{re.escape(UNPAIRED)}]")
BRACKETS = {"(": ")", "[": "]", "{": "}", "<": ">"}
CLOSER = BRACKETS | {letter: letter.lower() for letter in ascii_uppercase}
OPENER = {closer: opener for opener, closer in CLOSER.items()}

# Where two kinds of bracket cross, the earlier kind is the nested one.
_PRECEDENCE = "(<[{"
_OTHER_END = str.maketrans(CLOSER | OPENER)


def pseudoknots_of(symbols: str, pairs: Pairs) -> Pairs:
    """The pairs that are spelt as letters, and those that cross brackets of an earlier kind.

    Pairs that the symbols do not spell give way to those that they do, and shorter helices to longer ones.
    """
    letters = tuple(pair for pair in pairs if _is_spelt(symbols, pair, ascii_uppercase))
    rest = tuple(sorted(set(pairs) - set(letters))) if letters else pairs
    if not has_crossing(rest):
        return letters
    kinds = [tuple(pair for pair in rest if _is_spelt(symbols, pair, opener)) for opener in _PRECEDENCE]
    unspelt = tuple(pair for pair in rest if not _is_spelt(symbols, pair, BRACKETS))
    return tuple(sorted(letters + crossing_pairs(*kinds, unspelt)))


def respelt(old: str, pairs: Pairs, pseudoknots: Pairs) -> str:
    """WUSS for the pairs, with letters for `pseudoknots`. The others must not cross. Old symbols stay where they fit.

    A pseudoknot for which none of the 26 letters is free is left unspelt.
    """
    symbols, usual = list(NOT_UNPAIRED.sub(".", old)), "(" if "(" in old and "<" not in old else "<"
    for i, j in set(pairs) - set(pseudoknots):
        symbols[i] = old[i] if _is_spelt(old, (i, j), BRACKETS) else usual
        symbols[j] = CLOSER[symbols[i]]
    # By letter, the partner of each position that has it: the pairs of one letter must not cross each other.
    partners: dict[str, np.ndarray] = defaultdict(lambda: np.full(len(old), -1))

    def is_free(letter: str, helix: Pairs) -> bool:
        i, j = helix[0]
        inside = partners[letter][i : j + 1]
        return not ((inside > j) | ((inside >= 0) & (inside < i))).any()

    def former(helix: Pairs) -> list[str]:
        return [old[pair[0]] for pair in helix if _is_spelt(old, pair, ascii_uppercase)][:1]

    for helix in sorted(helices(pseudoknots), key=lambda helix: not former(helix)):
        letter = next((letter for letter in (*former(helix), *ascii_uppercase) if is_free(letter, helix)), None)
        if letter is not None:
            for i, j in helix:
                partners[letter][[i, j]] = j, i
                symbols[i], symbols[j] = letter, CLOSER[letter]
    return "".join(symbols)


def with_ends_swapped(symbols: str) -> str:
    """Opening symbols for closing ones and the reverse, as a line needs once its columns have been mirrored."""
    return symbols.translate(_OTHER_END)


def _is_spelt(symbols: str, pair: Pair, openers: Iterable[str]) -> bool:
    opener = symbols[pair[0]]
    return opener in openers and symbols[pair[1]] == CLOSER[opener]

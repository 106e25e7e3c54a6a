"""Structures as strings: WUSS, as Easel reads it, and dot-bracket. Positions are 0-based."""

import re
from collections import defaultdict
from collections.abc import Iterable
from string import ascii_uppercase

import numpy as np

from rnaeditor.model.alignment import CONSENSUS_TAG, ROW_STRUCTURE_TAG, Track
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import Pair, Pairs, layers, nested, stacks

_UNPAIRED = ".,:_-~"

_BRACKETS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_CLOSER = _BRACKETS | {letter: letter.lower() for letter in ascii_uppercase}
_OPENER = {closer: opener for opener, closer in _CLOSER.items()}
_NOT_UNPAIRED = re.compile(f"[^{re.escape(_UNPAIRED)}]")
_NOT_WUSS = re.compile(r"[^.,:_~()\[\]{}<>A-Za-z-]")


def is_structure_tag(tag: str) -> bool:
    """SS and SS_cons, further pairs such as SS_cons_1 or SS_cons2, and Rfam's lines for 3D structures (1Y26_X_SS)."""
    return tag == ROW_STRUCTURE_TAG or tag.startswith(CONSENSUS_TAG) or tag.endswith("_SS")


def parse(text: str) -> Pairs:
    """The pairs of a balanced structure. Each kind of bracket, and each letter, closes on its own."""
    pairs, unmatched = match(text)
    if unmatched:
        raise RnaEditorError(f"The structure is unbalanced: {describe_unmatched(text, unmatched)}.")
    return pairs


def match(text: str) -> tuple[Pairs, list[int]]:
    """The pairs, and the positions of brackets that have no partner."""
    waiting: dict[str, list[int]] = defaultdict(list)
    pairs, unmatched = [], []
    for found in _NOT_UNPAIRED.finditer(text):
        position, symbol = found.start(), found.group()
        if symbol in _CLOSER:
            waiting[symbol].append(position)
        elif symbol in _OPENER and waiting[_OPENER[symbol]]:
            pairs.append((waiting[_OPENER[symbol]].pop(), position))
        elif symbol in _OPENER and symbol != "x":  # a lone x is ViennaRNA's and LocARNA's "must stay unpaired"
            unmatched.append(position)
    return tuple(sorted(pairs)), sorted([*unmatched, *(position for rest in waiting.values() for position in rest)])


def describe_unmatched(text: str, unmatched: list[int]) -> str:
    more = f", nor have {len(unmatched) - 1} more" if len(unmatched) > 1 else ""
    return f"{text[unmatched[0]]!r} in column {unmatched[0] + 1} has no partner{more}"


def spell(track: Track) -> str:
    """The track's symbols; for a structure, those that still agree with its pairs, and new ones for the rest."""
    if track.pairs is None:
        return track.symbols
    # Easel and R-scape parse these three; other structure lines may keep crossing brackets.
    strict = track.tag in (ROW_STRUCTURE_TAG, CONSENSUS_TAG) or track.tag.startswith(f"{CONSENSUS_TAG}_")
    if match(track.symbols) == (track.pairs, []) and (not strict or _is_wuss(track.symbols, track.pairs)):
        return track.symbols
    return _respelt(track.symbols, track.pairs)


def dot_bracket(pairs: Pairs, length: int) -> str:
    """Round brackets for the main structure; other brackets, then letters, for pseudoknots."""
    symbols = ["."] * length
    for layer, (opener, closer) in zip(layers(pairs), _CLOSER.items(), strict=False):
        for i, j in layer:
            symbols[i], symbols[j] = opener, closer
    return "".join(symbols)


def full_wuss(track: Track) -> str:
    """Infernal's output notation: brackets show the depth of branching, and unpaired symbols the kind of loop."""
    plain = spell(track)
    main = [(i, j) for i, j in match(plain)[0] if plain[i] in _BRACKETS]
    closes = {j: i for i, j in main}
    symbols = [":"] * len(plain)
    # For each open pair: its unpaired positions, and the depth of each pair directly inside it.
    loops: list[tuple[list[int], list[int]]] = [([], [])]
    for position, symbol in enumerate(plain):
        if symbol in _BRACKETS:
            loops.append(([], []))
        elif position in closes:
            unpaired, depths = loops.pop()
            depth = max(depths, default=0) + (len(depths) > 1)
            for inside in unpaired:
                symbols[inside] = "_-,"[min(len(depths), 2)]
            opener = "<([{"[min(depth, 3)]
            symbols[closes[position]], symbols[position] = opener, _CLOSER[opener]
            loops[-1][1].append(depth)
        else:
            loops[-1][0].append(position)
    return "".join(old if old.isalpha() else new for old, new in zip(plain, symbols, strict=True))


def _is_wuss(symbols: str, pairs: Pairs) -> bool:
    """Whether a balanced string has only Easel's symbols, and its brackets nest on one stack."""
    if _NOT_WUSS.search(symbols) or symbols.count("x") != symbols.count("X"):
        return False
    ends: list[int] = []
    for i, j in pairs:
        if symbols[i] in _BRACKETS:
            while ends and ends[-1] < i:
                ends.pop()
            if ends and ends[-1] < j:
                return False
            ends.append(j)
    return True


def _respelt(old: str, pairs: Pairs) -> str:
    def spelt_with(pair: Pair, openers: Iterable[str]) -> bool:
        return old[pair[0]] in openers and old[pair[1]] == _CLOSER[old[pair[0]]]

    symbols = list(_NOT_UNPAIRED.sub(".", old))
    usual = "(" if "(" in old and "<" not in old else "<"
    # The partner of each position in each set of pairs that do not cross: all brackets (under ""), and each letter.
    sets: dict[str, np.ndarray] = defaultdict(lambda: np.full(len(old), -1))

    def place(stack: Pairs, letter: str) -> bool:
        i, j = stack[0]
        inside = sets[letter][i : j + 1]
        if ((inside > j) | ((inside >= 0) & (inside < i))).any():
            return False
        for i, j in stack:
            sets[letter][[i, j]] = j, i
            symbols[i] = letter or (old[i] if spelt_with((i, j), _BRACKETS) else usual)
            symbols[j] = _CLOSER[symbols[i]]
        return True

    # What was in brackets stays there first, then come new pairs, and last those that were pseudoknots before.
    kept = set(nested(tuple(pair for pair in pairs if spelt_with(pair, _BRACKETS))))
    knots = {pair for pair in pairs if spelt_with(pair, ascii_uppercase)}
    rest = tuple(pair for pair in pairs if pair not in kept and pair not in knots)
    for group in (tuple(sorted(kept)), *layers(rest), tuple(sorted(knots))):
        for stack in stacks(group):
            former = [old[stack[0][0]]] if old[stack[0][0]] in ascii_uppercase else []
            for letter in ("", *former, *ascii_uppercase):
                if place(stack, letter):
                    break
    return "".join(symbols)

"""Structures as strings: WUSS, as Easel reads it, and dot-bracket. Positions are 0-based."""

import re
from collections import defaultdict

from rnaeditor.model.alignment import CONSENSUS_TAG, PDB_STRUCTURE_SUFFIX, ROW_STRUCTURE_TAG, Track
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import Pairs, has_crossing, layers
from rnaeditor.model.wuss import BRACKETS, CLOSER, NOT_UNPAIRED, OPENER, respelt

_NOT_WUSS = re.compile(r"[^.,:_~()\[\]{}<>A-Za-z-]")


def is_structure_tag(tag: str) -> bool:
    """SS and SS_cons, further pairs such as SS_cons_1 or SS_cons2, and Rfam's lines for 3D structures (1Y26_X_SS)."""
    return tag == ROW_STRUCTURE_TAG or tag.startswith(CONSENSUS_TAG) or tag.endswith(PDB_STRUCTURE_SUFFIX)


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
    for found in NOT_UNPAIRED.finditer(text):
        position, symbol = found.start(), found.group()
        if symbol in CLOSER:
            waiting[symbol].append(position)
        elif symbol in OPENER and waiting[OPENER[symbol]]:
            pairs.append((waiting[OPENER[symbol]].pop(), position))
        elif symbol in OPENER and symbol != "x":  # a lone x is ViennaRNA's and LocARNA's "must stay unpaired"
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
    return respelt(track.symbols, track.pairs, track.pseudoknots)


def dot_bracket(pairs: Pairs, length: int, pseudoknots: Pairs = ()) -> str:
    """Round brackets for the nested pairs; other brackets, then letters, for pseudoknots."""
    symbols = ["."] * length
    for layer, (opener, closer) in zip(layers(pairs, pseudoknots), CLOSER.items(), strict=False):
        for i, j in layer:
            symbols[i], symbols[j] = opener, closer
    return "".join(symbols)


def full_wuss(track: Track) -> str:
    """Infernal's output notation: brackets show the depth of branching, and unpaired symbols the kind of loop."""
    plain = spell(track)
    main = [(i, j) for i, j in match(plain)[0] if plain[i] in BRACKETS]
    closes = {j: i for i, j in main}
    symbols = [":"] * len(plain)
    # For each open pair: its unpaired positions, and the depth of each pair directly inside it.
    loops: list[tuple[list[int], list[int]]] = [([], [])]
    for position, symbol in enumerate(plain):
        if symbol in BRACKETS:
            loops.append(([], []))
        elif position in closes:
            unpaired, depths = loops.pop()
            depth = max(depths, default=0) + (len(depths) > 1)
            for inside in unpaired:
                symbols[inside] = "_-,"[min(len(depths), 2)]
            opener = "<([{"[min(depth, 3)]
            symbols[closes[position]], symbols[position] = opener, CLOSER[opener]
            loops[-1][1].append(depth)
        else:
            loops[-1][0].append(position)
    return "".join(old if old.isalpha() else new for old, new in zip(plain, symbols, strict=True))


def _is_wuss(symbols: str, pairs: Pairs) -> bool:
    """Whether a balanced string has only Easel's symbols, and its brackets nest on one stack."""
    if _NOT_WUSS.search(symbols) or symbols.count("x") != symbols.count("X"):
        return False
    return not has_crossing(tuple(pair for pair in pairs if symbols[pair[0]] in BRACKETS))

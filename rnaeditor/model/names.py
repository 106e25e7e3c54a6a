"""The names of helices and motifs.

A name is a note, `#=GF rnaeditor_name 1 a helix P1`. Its columns are those that have its symbol, here `a`, on the line
`#=GC rnaeditor_name_1`, so they follow every edit. Names that overlap, or that outnumber the symbols, go on further
lines. Saved files depend on this spelling.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import count
from string import ascii_letters, ascii_lowercase, digits
from typing import Literal, NamedTuple

import numpy as np

from rnaeditor.model.alignment import Alignment, Note, Track, find_track
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.structure import Pair, Pairs, helices, without

NAME_TAG = "rnaeditor_name"
NAME_LINE = re.compile(rf"{NAME_TAG}_[0-9]+")

_SYMBOLS = ascii_letters + digits
_NOTE = re.compile(r"([0-9]+) +([A-Za-z0-9]) +(helix|motif) +(\S.*)")


class Name(NamedTuple):
    text: str
    kind: Literal["helix", "motif"]
    # Rising. Those of a helix are the ones that it paired when it was named.
    columns: tuple[int, ...]


class Helix(NamedTuple):
    # Outermost first.
    pairs: Pairs
    # Empty if it has none.
    name: str


def stored_names(alignment: Alignment) -> tuple[Name, ...]:
    """All that still have a column, even those of helices that have lost their pairs."""
    notes = tuple(note.text for note in alignment.notes if note.tag == NAME_TAG)
    lines = tuple(track for track in alignment.tracks if NAME_LINE.fullmatch(track.tag)) if notes else ()
    return _read(notes, lines)


def motifs(alignment: Alignment) -> tuple[Name, ...]:
    """The named motifs, from left to right."""
    return tuple(name for name in stored_names(alignment) if name.kind == "motif")


def named_helices(alignment: Alignment) -> tuple[Helix, ...]:
    """The consensus structure as helices, from left to right: those of `structure.helices`, regrouped by their names.

    A pair has a name if both of its columns have it, or else the name of its neighbour in the helix, so a helix keeps
    its name as it grows. All the pairs of one name are one helix, whatever loops lie between them.
    """
    return _helices(alignment.structure or (), stored_names(alignment))


def pair_names(alignment: Alignment) -> dict[Pair, str]:
    """The name of each pair that is in a named helix."""
    return {pair: helix.name for helix in named_helices(alignment) if helix.name for pair in helix.pairs}


def counted_names(alignment: Alignment) -> dict[Pair, str]:
    """A name for every pair. Stems that have none are counted from the 5' end as P1, P2, and pseudoknots as PK1, PK2.

    A stem goes on through bulges and inner loops of any length, as far as a loop that another helix touches.
    """
    names = pair_names(alignment)
    taken = set(names.values())
    for stem in helices(alignment.structure or (), longest_bulge=alignment.width):
        if unnamed := without(stem, names):
            prefix = "PK" if stem[0] in alignment.pseudoknots else "P"
            taken.add(name := next(name for number in count(1) if (name := f"{prefix}{number}") not in taken))
            names |= dict.fromkeys(unnamed, name)
    return names


def lettered(names: Sequence[str], taken: Collection[str] = ()) -> list[str]:
    """Those that share a name are told apart as its parts, P2a and P2b, by letters that give no name in `taken`."""

    def parts(name: str) -> Iterator[str]:
        every = (name + letter * times for times in count(1) for letter in ascii_lowercase)
        return (part for part in every if part not in taken)

    shared = {name: parts(name) for name, times in Counter(names).items() if times > 1}
    return [next(shared[name]) if name in shared else name for name in names]


def with_names(alignment: Alignment, names: Iterable[Name]) -> Alignment:
    """The alignment with exactly these names."""
    lines: list[np.ndarray] = []
    used: list[int] = []
    notes = [note for note in alignment.notes if note.tag != NAME_TAG or not _NOTE.fullmatch(note.text)]
    for name in sorted(names, key=lambda name: (name.kind, name.columns)):
        columns = list(name.columns)
        free = (at for at, line in enumerate(lines) if used[at] < len(_SYMBOLS) and (line[columns] == ".").all())
        number = next(free, len(lines))
        if number == len(lines):
            lines.append(np.full(alignment.width, "."))
            used.append(0)
        lines[number][columns] = symbol = _SYMBOLS[used[number]]
        used[number] += 1
        notes.append(Note(NAME_TAG, f"{number + 1} {symbol} {name.kind} {name.text}"))
    tracks = [track for track in alignment.tracks if not NAME_LINE.fullmatch(track.tag)]
    tracks += [Track(f"{NAME_TAG}_{number}", "".join(line)) for number, line in enumerate(lines, 1)]
    return replace(alignment, tracks=tuple(tracks), notes=tuple(notes))


@lru_cache(maxsize=16)
def _read(notes: tuple[str, ...], lines: tuple[Track, ...]) -> tuple[Name, ...]:
    names = []
    for found in filter(None, map(_NOTE.fullmatch, notes)):
        number, symbol, kind, text = found.groups()
        line = find_track(lines, f"{NAME_TAG}_{number}")
        if line and (columns := np.flatnonzero(as_bytes(line.symbols) == ord(symbol)).tolist()):
            names.append(Name(text, "helix" if kind == "helix" else "motif", tuple(columns)))
    return tuple(sorted(names, key=lambda name: name.columns))


@lru_cache(maxsize=16)
def _helices(pairs: Pairs, names: tuple[Name, ...]) -> tuple[Helix, ...]:
    name_at = {column: name.text for name in names if name.kind == "helix" for column in name.columns}
    unnamed, named = [], dict[str, list[Pair]]()
    for helix in helices(pairs):
        own = [name_at.get(i) if name_at.get(i) == name_at.get(j) else None for i, j in helix]
        current = next(filter(None, own), None)
        if current is None:
            unnamed.append(Helix(helix, ""))
            continue
        for pair, name in zip(helix, own, strict=True):
            current = name or current
            named.setdefault(current, []).append(pair)
    return tuple(sorted([*unnamed, *(Helix(tuple(members), name) for name, members in named.items())]))

"""Curated alignments changed into what a search returns: rows with flanks, fragments, and rows with long insertions.

Added residues are in lower case, each in a column of its own, so that no score counts them as homologues.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import UNKNOWN, encode
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.placement import move_columns

KINDS = ("clean", "flanks", "fragments", "insertion", "all")


def as_found(reference: Alignment, kind: str, random: np.random.Generator, count: int | None = None) -> Alignment:
    """One of `KINDS` done to the first `count` rows, or to all.

    Two rows in five lose 20 to 60% at one end. Of those that stay whole, as many as a fifth of all get 100 to 300
    residues into a loop, and each gets up to 100 on each side.
    """
    count = count or len(reference.rows)
    order = random.permutation(count).tolist()
    cut = order[: 2 * count // 5] if kind in ("fragments", "all") else []
    shares = {row: (random.uniform(0.2, 0.6), 0.0)[:: random.choice([1, -1])] for row in cut}
    reference, whole, draw = truncated(reference, shares), order[len(cut) :], background(reference, random)
    extras: dict[tuple[int, int], str] = {}
    if kind in ("insertion", "all"):
        extras |= {
            (row, loop_column(reference, random)): draw(random.integers(100, 301)) for row in whole[: count // 5]
        }
    if kind in ("flanks", "all"):
        extras |= {(row, end): draw(random.integers(101)) for row in whole for end in (0, reference.width)}
    return extended(reference, extras)


def background(reference: Alignment, random: np.random.Generator) -> Callable[[int], str]:
    """Draws residues with the family's own doublet frequencies, so that composition does not give them away."""
    codes = encode("".join(row.residues for row in reference.rows))
    codes = codes[codes < UNKNOWN]
    doublets = np.bincount(4 * codes[:-1] + codes[1:], minlength=16).reshape(4, 4) + 1
    bounds = (np.cumsum(doublets, axis=1) / doublets.sum(axis=1, keepdims=True))[:, :3].tolist()

    def draw(length: int) -> str:
        drawn = [int(random.choice(codes))]
        for chance in random.random(length).tolist():
            drawn.append(sum(chance > bound for bound in bounds[drawn[-1]]))
        return "".join("acgu"[code] for code in drawn[1:])

    return draw


def loop_column(reference: Alignment, random: np.random.Generator) -> int:
    """An unpaired column that is not in the outer tenths."""
    inner = range(max(reference.width // 10, 1), reference.width - reference.width // 10)
    paired = {end for pair in reference.structure or () for end in pair}
    return int(random.choice([column for column in inner if column not in paired] or inner))


def truncated(reference: Alignment, shares: Mapping[int, tuple[float, ...]]) -> Alignment:
    """Each of these rows without so much of its 5' end and of its 3' end."""
    rows = list(reference.rows)
    for number, (head, tail) in shares.items():
        row, columns = rows[number], rows[number].columns
        start, stop = columns[int(head * len(columns))], columns[-1 - int(tail * len(columns))] + 1
        rows[number] = Row(row.name, ("-" * start + row.text[start:stop]).ljust(reference.width, "-"))
    return keep_columns(replace(reference, rows=tuple(rows)), filled_columns(rows))


def extended(reference: Alignment, extras: Mapping[tuple[int, int], str], *, packed: bool = False) -> Alignment:
    """With these residues in each (row, before column). If `packed`, the rows share the new columns at one place."""
    opened, offsets = np.zeros(reference.width + 1, int), {}
    for (row, column), residues in extras.items():
        offsets[row, column] = 0 if packed else opened[column]
        opened[column] = max(opened[column], offsets[row, column] + len(residues))
    targets = np.arange(reference.width + 1) + np.cumsum(opened)
    wider = move_columns(reference, targets[:-1], int(targets[-1]))
    texts = [row.text for row in wider.rows]
    for (row, column), residues in extras.items():
        start = targets[column] - (len(residues) if packed and not column else opened[column] - offsets[row, column])
        texts[row] = texts[row][:start] + residues + texts[row][start + len(residues) :]
    return replace(wider, rows=tuple(Row(row.name, text) for row, text in zip(wider.rows, texts, strict=True)))

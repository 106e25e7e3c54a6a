"""Reference alignments changed at random into what users bring: subsets of seeds, fragments, flanks and insertions."""

from collections.abc import Sequence

import numpy as np

from benchmarks.as_found import background, extended, loop_column, truncated
from rnaeditor.engine.trees.similarity import identities
from rnaeditor.model.alignment import Alignment, code_matrix


def distinct_rows(seed: Alignment, count: int, most_identity: float, random: np.random.Generator) -> list[int]:
    """Up to `count` rows at random, no two of which are more alike than this."""
    order = random.permutation(len(seed.rows))[: 4 * count]
    codes = code_matrix(seed.rows[row] for row in order)
    too_alike, chosen = identities(codes, codes) > most_identity, [0]
    for place in range(1, len(order)):
        if len(chosen) < count and not too_alike[place, chosen].any():
            chosen.append(place)
    return order[chosen].tolist()


def as_hits(
    reference: Alignment, rows: Sequence[int], random: np.random.Generator, *, packed: bool = False
) -> Alignment:
    """Some of these rows as fragments, with flanks or with long insertions: one of the three, or several."""
    cutting, flanking, inserting = [(1, 0, 0), (1, 0, 0), (0, 1, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 1, 1)][
        random.integers(7)
    ]
    order = random.permutation(rows).tolist()
    shares = {row: _lost_shares(random) for row in order[: cutting * _some(len(order), 0.15, 0.6, random)]}
    reference = truncated(reference, shares)
    draw, extras = background(reference, random), {}
    if inserting:
        shared_place, longest = loop_column(reference, random), random.choice([60, 150, 300, 300])
        whole = [row for row in order if row not in shares]
        for row in whole[: _some(len(order), 0.1, 0.35, random)]:
            column = shared_place if random.random() < 0.3 else loop_column(reference, random)
            extras[row, column] = draw(random.integers(longest // 3, longest))
    if flanking:
        longest, is_even = random.choice([10, 30, 60, 100, 100, 100, 160]), random.random() < 0.15
        flanked_share, sides = (
            random.choice([0.4, 1, 1, 1]),
            [(0, 1), (0, 1), (0, 1), (0, 1), (0,), (1,)][random.integers(6)],
        )
        for row in order:
            if len(order) == 1 or random.random() < flanked_share:
                lost = shares.get(row, (0, 0))
                for side in sides if not any(lost) or random.random() < 0.5 else ():
                    if not lost[side]:
                        length = longest // 2 if is_even else random.integers(longest + 1)
                        extras[row, side * reference.width] = draw(length)
    return extended(reference, extras, packed=packed)


def with_ragged_ends(reference: Alignment, random: np.random.Generator) -> Alignment:
    """As a first pass leaves the rows: a few residues too long or too short at each end."""
    lost = {
        number: tuple(random.choice([0, 0, 0, 0, 0, 1, 2, 4], 2) / max(len(row.residues), 20))
        for number, row in enumerate(reference.rows)
    }
    reference = truncated(reference, lost)
    draw = background(reference, random)
    sides = [(row, side) for row, shares in lost.items() for side in (0, 1) if not shares[side]]
    return extended(reference, {(row, side * reference.width): draw(random.geometric(0.25) - 1) for row, side in sides})


def _some(count: int, least: float, most: float, random: np.random.Generator) -> int:
    """Between these shares of `count`, but at least one."""
    return max(1, round(count * random.uniform(least, most)))


def _lost_shares(random: np.random.Generator) -> tuple[float, float]:
    lost = random.uniform(0.08, 0.65)
    head = float(random.choice([0, 0, 1, 1, random.random()])) * lost
    return head, lost - head

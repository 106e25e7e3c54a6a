"""Alignments that evolved along a random tree, with or without a structure."""

import numpy as np

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import BASES, CANONICAL_PAIRS
from rnaeditor.model.marks import with_structure
from rnaeditor.model.structure import Pairs, as_array

_PAIR_CODES = np.array([[BASES.index(base) for base in pair] for pair in CANONICAL_PAIRS])
_PAIR_SHARES = (0.17, 0.17, 0.28, 0.28, 0.05, 0.05)


def evolved(
    rows: int,
    columns: int,
    random: np.random.Generator,
    *,
    pairs: Pairs = (),
    height: float = 0.3,
    rate_shape: float | None = 1.0,
    fragments: float = 0.0,
    deletions: float = 0.0,
) -> Alignment:
    """Lineages split at random. On the way from the root to a row, a mean column is drawn anew `height` times.

    Columns have gamma-distributed rates, or one rate if `rate_shape` is None. The ends of each of `pairs` are drawn
    together, as a canonical pair. A share of the rows, `fragments`, lacks up to half of its length at one end, and
    a mean row has inherited `deletions` of one to four columns.
    """
    rates = random.gamma(rate_shape, 1 / rate_shape, columns) if rate_shape else np.ones(columns)
    left, right = as_array(pairs).T

    def drawn(count: int) -> np.ndarray:
        codes = random.integers(4, size=(count, columns))
        codes[:, left], codes[:, right] = _PAIR_CODES.T[:, random.choice(6, (count, len(pairs)), p=_PAIR_SHARES)]
        return codes

    def aged(codes: np.ndarray, time: float) -> np.ndarray:
        changed = random.random(columns) < -np.expm1(-rates * time)
        changed[right] = changed[left]
        codes = np.where(changed & (codes < len(BASES)), drawn(1)[0], codes)
        for start in random.integers(columns, size=random.poisson(deletions * time / height)):
            codes[start : start + random.integers(1, 5)] = len(BASES)
        return codes

    times = np.cumsum(random.exponential(1 / np.arange(2, rows + 1)))
    times *= height / times[-1]
    lineages = [(drawn(1)[0], 0.0)] * 2
    for now in times[:-1]:
        codes, since = lineages.pop(random.integers(len(lineages)))
        lineages += [(aged(codes, now - since), now)] * 2
    texts = {}
    for number, (codes, since) in enumerate(lineages):
        letters = np.array([*BASES, "-"])[aged(codes, height - since)]
        if random.random() < fragments:
            letters[:: random.choice([-1, 1])][: random.integers(columns // 2)] = "-"
        texts[f"row{number + 1}"] = "".join(letters)
    alignment = Alignment(Alignment.from_sequences(texts).rows)
    return with_structure(alignment, pairs) if pairs else alignment

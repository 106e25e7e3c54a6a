"""The numbers of each row, against counting cell by cell."""

import math
import random
import re

import pytest

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.row_scores import row_scores
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import CANONICAL_PAIRS
from rnaeditor.model.marks import with_structure

PAIRS = ((1, 28), (2, 27), (8, 15))


def breaks(text, left, right):
    if not (text[: left + 1].strip("-") and text[right:].strip("-")):
        return False
    both = text[left] + text[right]
    return both.count("-") == 1 or ("-" not in both and "N" not in both and both not in CANONICAL_PAIRS)


@pytest.mark.parametrize("seed", range(5))
def test_identity_broken_pairs_and_insertions(seed):
    chance = random.Random(seed)
    shares = [0.2 if column in range(17, 25) else 0.8 for column in range(30)]
    texts = ["".join(chance.choice("ACGUN") if chance.random() < p else "-" for p in shares) for _ in range(40)]
    texts.append("-" * 30)
    alignment = with_structure(Alignment.from_sequences({f"r{n}": text for n, text in enumerate(texts)}), PAIRS)
    for number, (text, scores) in enumerate(zip(texts, row_scores(alignment, Task()), strict=True)):
        others = texts[:number] + texts[number + 1 :]
        same = [a == b for other in others for a, b in zip(text, other, strict=True) if {a, b} <= set("ACGU")]
        assert scores.identity == pytest.approx(sum(same) / len(same) if same else math.nan, nan_ok=True)
        assert scores.broken_pairs == sum(breaks(text, *pair) for pair in PAIRS)
        assert scores.longest_insertion == len(re.sub("-", "", text[17:25]))

import math
import random
from collections import Counter

import pytest

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.mutual_information import mutual_information
from rnaeditor.model.alignment import Alignment

COMPLEMENT = dict(zip("ACGU", "UGCA", strict=True))


def alignment_of(texts):
    return Alignment.from_sequences({f"row{number}": text for number, text in enumerate(texts)})


def slow_bits(texts, i, j):
    both = [(text[i], text[j]) for text in texts if text[i] in "ACGU" and text[j] in "ACGU"]
    lefts, rights = Counter(left for left, _ in both), Counter(right for _, right in both)
    return sum(n * math.log2(n * len(both) / lefts[a] / rights[b]) for (a, b), n in Counter(both).items()) / len(texts)


@pytest.mark.parametrize("seed", range(5))
def test_bits_agree_with_the_definition(seed):
    chance = random.Random(seed)
    texts = ["".join(chance.choices("AACGU-N", k=75)) for _ in range(25)]
    found = mutual_information(alignment_of(texts), Task())
    assert len(found.left) > 20
    expected = [slow_bits(texts, i, j) for i, j in zip(found.left, found.right, strict=True)]
    assert found.bits.tolist() == pytest.approx(expected, abs=1e-4)
    assert (found.right - found.left > 3).all()


def test_a_covarying_helix_stands_out_from_noise():
    chance, texts = random.Random(0), []
    for _ in range(80):
        left, loop = ("".join(chance.choices("ACGU", k=length)) for length in (4, 30))
        texts.append("GG" + left + loop + "".join(COMPLEMENT[base] for base in reversed(left)))
    found = mutual_information(alignment_of(texts), Task())
    assert list(zip(found.left, found.right, strict=True)) == [(2, 39), (3, 38), (4, 37), (5, 36)]
    assert found.bits.min() > 1.8


@pytest.mark.parametrize(
    "texts", [["ACGUACGU"], ["ACGUACGU"] * 3, ["AC", "GU"], ["A-------", "C-------"], ["NN", "--"]]
)
def test_nothing_is_found_where_no_distant_columns_vary(texts):
    found = mutual_information(alignment_of(texts), Task())
    assert (found.width, len(found.left)) == (len(texts[0]), 0)

import numpy as np

from rnaeditor.engine.statistics.core import row_cores
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.marks import with_structure

CORE = "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUC"


def alignment_of(texts):
    return Alignment(tuple(Row(f"r{number}", text) for number, text in enumerate(texts)))


def noise(random, length):
    return "".join(random.choice(list("ACGU"), length))


def test_packed_flanks_lie_outside_the_core():
    random = np.random.default_rng(0)
    heads, tails = random.integers(0, 60, (2, 12))
    texts = [
        noise(random, a).rjust(60, "-") + CORE + noise(random, b).ljust(60, "-")
        for a, b in zip(heads, tails, strict=True)
    ]
    starts, stops = row_cores(alignment_of(texts))
    assert np.abs(starts - heads).max() <= 1
    assert np.abs(stops - heads - len(CORE)).max() <= 1


def test_fragments_and_insertions_take_nothing_from_the_core():
    whole, long = CORE[:20] + "-" * 30 + CORE[20:], CORE[:20] + "ACG" * 10 + CORE[20:]
    texts = [whole, whole, long, *[whole[:15].ljust(70, "-")] * 4, "-" * 70]
    starts, stops = row_cores(alignment_of(texts))
    assert (starts.tolist(), stops.tolist()) == ([0] * 8, [40, 40, 70, 15, 15, 15, 15, 0])


def test_a_pair_of_the_structure_is_in_the_core_however_unlike_its_columns_are():
    random = np.random.default_rng(0)
    flanked = alignment_of([noise(random, 40) + CORE + noise(random, 40) for _ in range(12)])
    assert row_cores(flanked)[0].min() > 30
    starts, stops = row_cores(with_structure(flanked, [(10, 100)]))
    assert (set(starts), set(stops)) == ({10}, {101})


def test_a_lone_row_is_all_core():
    assert [each.tolist() for each in row_cores(alignment_of([CORE]))] == [[0], [40]]

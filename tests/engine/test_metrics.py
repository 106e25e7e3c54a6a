import random
import subprocess
import sys
from itertools import combinations
from json import loads

import pytest

from rnaeditor import Alignment, RnaEditorError
from rnaeditor.api.comparing import compare
from rnaeditor.api.files import read_all, write
from rnaeditor.engine.statistics import metrics
from rnaeditor.formats.brackets import parse
from rnaeditor.model.marks import note_text, with_structure


def alignment_of(*rows, structure=None):
    alignment = Alignment.from_sequences({f"r{number}": row for number, row in enumerate(rows)})
    return with_structure(alignment, parse(structure)) if structure else alignment


def with_random_gaps(sequence, width, chance):
    letters = list(sequence)
    while len(letters) < width:
        letters.insert(chance.randint(0, len(letters)), "-")
    return "".join(letters)


def aligned_pairs(alignment):
    return {
        (a.name, b.name, i, k)
        for a, b in combinations(alignment.rows, 2)
        for i, k in zip(a.positions, b.positions, strict=True)
        if min(i, k) >= 0
    }


@pytest.mark.parametrize("seed", range(10))
def test_sps_agrees_with_counting_pairs(seed):
    chance = random.Random(seed)
    sequences = ["".join(chance.choices("ACGU", k=chance.randint(6, 10))) for _ in range(4)]
    test, reference = (alignment_of(*(with_random_gaps(s, w, chance) for s in sequences)) for w in (11, 13))
    true = aligned_pairs(reference)
    assert metrics.sps(test, reference) == pytest.approx(len(true & aligned_pairs(test)) / len(true))


def test_mcc_counts_the_pairs_that_rows_can_form():
    rows = ("GGGAAACCC", "GAGAAACCC")
    test, reference = alignment_of(*rows, structure="((.....))"), alignment_of(*rows, structure="(((...)))")
    assert metrics.mcc(test, reference) == pytest.approx(3 / (3 * 5) ** 0.5)


def test_sci_is_1_for_identical_rows_and_0_when_nothing_folds():
    assert metrics.sci(alignment_of("GGGGAAAACCCC-", "ggggaaaacccc~")) == pytest.approx(1, abs=1e-3)
    assert metrics.sci(alignment_of("AAAA-", "AAAAA", "-----")) == 0


def test_sci_of_a_deep_alignment_folds_only_a_sample(monkeypatch):
    sizes = []
    run = metrics.vienna.run
    monkeypatch.setattr(metrics.vienna, "run", lambda calls, task: sizes.append(len(calls)) or run(calls, task))
    chance = random.Random(1)
    deep = alignment_of(*(f"GGGG{''.join(chance.choices('AC', k=9))}CCCC-" for _ in range(400)))
    assert 0.5 < metrics.sci(deep) < 1.1
    assert sum(sizes) == metrics.SCI_SAMPLE + 1


def test_compare_matches_rows_by_name_and_checks_their_residues():
    reference = alignment_of("GGGAAACCC", "GGGAA-CCC")
    reordered = Alignment.from_sequences({"extra": "A--------", "r1": "gggaa-ccc", "r0": "GGGAAACCC"})
    scores = compare(reordered, reference)
    assert (scores.sps, scores.mcc) == (1, None)
    with pytest.raises(RnaEditorError, match="r1 is missing"):
        compare(alignment_of("GGGAAACCC"), reference)
    with pytest.raises(RnaEditorError, match="r1 has different residues"):
        compare(alignment_of("GGGAAACCC", "GGGAAACCC"), reference)


def test_scores_agree_with_the_independent_yardstick(shared, tmp_path):
    references = read_all(shared / "data" / "rfam-train.sto")[::40][:12]
    write(references, tmp_path / "set.sto")
    (tmp_path / "results").mkdir()
    chance, ours = random.Random(0), []
    for reference in references:
        rows = {row.name: with_random_gaps(row.text, reference.width + 1, chance) for row in reference.rows}
        test = with_structure(Alignment.from_sequences(rows), reference.structure)
        write(test, tmp_path / "results" / f"{note_text(reference.notes, 'ID')}.sto")
        ours.append(compare(test, reference))
    command = [sys.executable, shared / "tools" / "yardstick.py", "set.sto", "--results", "results", "--alifold"]
    theirs = loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout.splitlines()[-1])
    for name, key in (("sps", "sps"), ("mcc", "mcc_own"), ("sci", "sci")):
        assert sum(getattr(scores, name) for scores in ours) / len(ours) == pytest.approx(theirs[key], abs=1e-4)

"""The whole test, on alignments whose history is known."""

import csv
import threading
from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from benchmarks.simulation import evolved
from rnaeditor.engine.covariation import evidence
from rnaeditor.engine.covariation.evidence import collect_evidence, rescored
from rnaeditor.engine.covariation.results import Support, format_evalue, helix_support, support_of
from rnaeditor.engine.covariation.significance import assess
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.edits.naming import name_helix
from rnaeditor.model.marks import note_text, with_structure
from rnaeditor.model.names import counted_names

STEM = tuple((5 + step, 50 - step) for step in range(6))
FALSE_STEM = tuple((15 + step, 40 - step) for step in range(5))


@pytest.fixture(scope="module")
def family():
    return evolved(120, 70, np.random.default_rng(0), pairs=STEM, height=1.0, rate_shape=None)


def with_texts(alignment, change):
    return replace(alignment, rows=tuple(replace(row, text=change(row.text)) for row in alignment.rows))


def test_a_real_helix_is_significant_and_a_false_one_has_power_without_covariation(family):
    report = rnaeditor.covariation(with_structure(family, STEM + FALSE_STEM))
    assert [support_of(report.by_pair[pair]) for pair in STEM] == [Support.SIGNIFICANT] * 6
    assert [helix_support(helix, report) for helix in report.helices] == [Support.SIGNIFICANT, Support.NO_COVARIATION]
    real, false = report.helices
    assert (real.pairs, real.significant, real.broken) == (STEM, 6, 0)
    assert real.evalue < 1e-10 < 0.05 < false.evalue and false.broken > 200
    assert report.observed == 6 and 7 < report.expected <= 11 and not report.low_power


def test_helices_have_the_names_of_their_stems_in_the_drawing(family):
    folded = with_structure(family, (*STEM, *FALSE_STEM, (55, 65), (56, 64)))
    assert [helix.name for helix in rnaeditor.covariation(folded).helices] == ["P1a", "P1b", "P2"]
    assert [counted_names(folded)[pair] for pair in (STEM[0], FALSE_STEM[0], (55, 65))] == ["P1", "P1", "P2"]
    named = name_helix(folded, [(55, 65)], "P1a")
    assert [helix.name for helix in rnaeditor.covariation(named).helices] == ["P1b", "P1c", "P1a"]


def test_pairs_are_found_without_a_structure(family):
    report = rnaeditor.covariation({row.name: row.text for row in family.rows})
    assert tuple(report.by_pair) == STEM and report.outside == report.pairs and report.helices == ()


def test_descent_alone_is_seldom_significant():
    random = np.random.default_rng(1)
    assert sum(len(rnaeditor.covariation(evolved(40, 110, random, fragments=0.2)).pairs) for _ in range(8)) <= 2


def test_the_two_tests_differ_by_the_number_of_pairs(family):
    pair = rnaeditor.covariation(family).pairs[0]
    assert pair.evalue / pair.evalue_given == pytest.approx(70 * 69 / 2 / len(STEM))


def test_the_result_depends_on_the_seed_but_not_on_order_or_threads(family):
    first = rnaeditor.covariation(family)
    clear_caches()
    backwards = replace(family, rows=family.rows[::-1])
    assert assess(backwards, collect_evidence(backwards, Task(workers=3))) == first
    assert rnaeditor.covariation(family, seed=1) != first


def test_an_edit_of_the_structure_needs_no_new_null(family, monkeypatch):
    rnaeditor.covariation(family)
    monkeypatch.setattr(evidence, "null_distribution", None)
    assert len(rnaeditor.covariation(with_structure(family, STEM[:2])).outside) == 4


def test_an_edit_of_rows_is_rescored_against_the_earlier_null(family):
    earlier = collect_evidence(family, Task())
    edited = with_texts(family, lambda text: text[:5] + "A" + text[6:])
    for alignment in (edited, replace(edited, rows=edited.rows[2:])):
        quick = rescored(earlier, alignment, Task())
        assert quick.null is earlier.null
        assert [pair.significant for pair in assess(alignment, quick).pairs] == [False, *[True] * 5]
    assert rescored(earlier, replace(family, rows=family.rows[:60]), Task()) is None


def test_a_pair_with_a_nearly_empty_column_is_listed_but_not_tested(family):
    gapped = with_texts(family, lambda text: text[:5] + "-" + text[6:])
    pair = rnaeditor.covariation(replace(family, rows=family.rows[:29] + gapped.rows[29:])).pairs[0]
    assert pair == rnaeditor.PairTest(5, 50, in_structure=True) and not pair.significant


@pytest.mark.parametrize(
    "texts", [["GGGAAACCC"], ["GGGAAACCC"] * 30, ["GGGAAACCC", "---------"], ["NNNNNNNNN"] * 2, ["G--------"] * 3]
)
def test_too_little_data_is_said_plainly(texts):
    alignment = rnaeditor.Alignment.from_sequences({f"r{number}": text for number, text in enumerate(texts)})
    report = rnaeditor.covariation(with_structure(alignment, [(0, 8), (1, 7)]))
    assert report.observed == report.expected == 0 and report.cautions[0].startswith("Too few")


def test_bad_arguments_and_cancel(family):
    with pytest.raises(rnaeditor.RnaEditorError, match="not aligned"):
        rnaeditor.covariation({"a": "ACGU", "b": "ACGUACGU"})
    with pytest.raises(rnaeditor.RnaEditorError, match="seed"):
        rnaeditor.covariation(family, seed=-1)
    (stop := threading.Event()).set()
    with pytest.raises(rnaeditor.Cancelled):
        rnaeditor.covariation(family, seed=99, cancel=stop)


def test_evalues_have_two_digits_at_most():
    assert [format_evalue(x) for x in (3.2e-12, 2e-4, 0.0412, 253.0, None)] == ["3e-12", "2e-4", "0.041", "250", "-"]


def test_agreement_with_r_scape(shared):
    folder = shared / "data" / "covariation"
    seeds = {note_text(seed.notes, "AC"): seed for seed in rnaeditor.read_all(folder / "seeds.sto")[:6]}
    with (folder / "pairs.tsv").open() as file:
        lines = [line for line in csv.DictReader(file, delimiter="\t") if line["accession"] in seeds and line["score"]]
    theirs = {(line["accession"], int(line["left"]) - 1, int(line["right"]) - 1) for line in lines}
    reports = {name: rnaeditor.covariation(seed) for name, seed in seeds.items()}
    ours = {(name, pair.left, pair.right) for name in seeds for pair in reports[name].pairs if pair.significant}
    assert 2 * len(ours & theirs) / (len(ours) + len(theirs)) > 0.9

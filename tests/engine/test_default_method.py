"""The default method from end to end: accuracy, odd inputs, parameters, confidence and the consensus."""

import threading
from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from benchmarks.reference import load_cases, residue_accuracy
from rnaeditor.engine.folding import sequence
from rnaeditor.engine.learned.lattice import Adjustments, Round
from rnaeditor.engine.matrices.groups import Molecule
from rnaeditor.engine.matrices.pair_probabilities import PairProbabilities
from rnaeditor.engine.methods import METHODS
from rnaeditor.engine.methods.posterior.pairwise import pairwise_posteriors
from rnaeditor.engine.realignment.jobs import align_all
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.metrics import mcc, sps
from rnaeditor.engine.structure import evidence
from rnaeditor.model.alignment import Alignment, Track, find_track
from rnaeditor.model.marks import METHOD_TAG, note_text
from rnaeditor.model.structure import moved
from tests.engine.families import family, unaligned


def letters(length, seed):
    return "".join(np.random.default_rng(seed).choice(list("ACGU"), length))


def aligned(*sequences, **parameters):
    return rnaeditor.align(Alignment.from_sequences({f"s{n}": text for n, text in enumerate(sequences)}), **parameters)


def texts(alignment):
    return [row.text for row in alignment.rows]


def test_real_families_are_aligned_better_than_by_stral_and_with_calibrated_confidence(shared):
    cases = load_cases(shared / "data" / "rfam-test.sto")[::8]
    results = [(rnaeditor.align(case.sequences), case.reference) for case in cases]
    stral = np.mean([sps(rnaeditor.align(case.sequences, "stral"), case.reference) for case in cases])
    assert np.mean([sps(*each) for each in results]) > max(stral + 0.04, 0.84)
    assert np.mean([mcc(*each) for each in results]) > 0.72
    predicted = np.concatenate([row[~np.isnan(row)] for ours, _ in results for row in rnaeditor.confidence(ours)])
    observed = np.concatenate([row for each in results for row in residue_accuracy(*each)])
    for low, high in ((0, 0.6), (0.6, 0.9), (0.9, 1)):
        chosen = (predicted > low) & (predicted <= high)
        assert observed[chosen].mean() == pytest.approx(predicted[chosen].mean(), abs=0.06)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "sequences",
    [
        ["GGGGAAAACCCC"],
        ["ACG"],
        ["A", "C"],
        ["ACG", "GGGGAAAACCCC"],
        ["NNNNNN", "NNNN", "RYKM"],
        ["acgtt", "", "ACGUU"],
    ],
)
def test_odd_inputs_keep_their_letters(method, sequences):
    result = aligned(*sequences, method=method, confidence=True)
    assert [row.residues for row in result.rows] == sequences
    assert result.aligned
    assert result.structure is not None


@pytest.mark.parametrize("method", METHODS)
def test_identical_sequences_need_no_gaps(method):
    sequence = family(0).rows[0].residues
    assert texts(aligned(*[sequence] * 4, method=method)) == [sequence] * 4


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (letters(3000, 0), letters(3000, 0)[100:] + letters(100, 1)),
        (letters(3000, 0), letters(3000, 1)),
        (letters(30, 2), letters(1500, 3)),
        (letters(1500, 3), letters(30, 2)),
        ("N" * 200, "N" * 150),
        ("A" * 900, "A" * 700),
        ("A", "C" * 400),
    ],
    ids=["3000-alike", "3000-unrelated", "30-1500", "1500-30", "all-N", "one-letter", "one-residue"],
)
@pytest.mark.parametrize("adjustments", [Adjustments(), Adjustments(3, 10, 3, free_ends=False)], ids=["usual", "harsh"])
def test_posteriors_are_probabilities(a, b, adjustments):
    molecules = [Molecule.of(text, PairProbabilities.certain(len(text), ())) for text in (a, b)]
    matches = pairwise_posteriors(molecules, adjustments, Task()).matches.matrix(0)
    assert np.isfinite(matches.values).all()
    assert np.bincount(matches.rows, matches.values, 1).max() < 1.001
    if a[100:] == b[:-100] and len(a) == 3000 and adjustments.free_ends:
        assert matches.values[matches.rows - matches.columns == 100].sum() > 2850


def test_many_rows_are_fitted_to_a_core_of_typical_ones():
    truth = family(5, rows=70)
    result = rnaeditor.align(unaligned(truth))
    assert sps(result, truth) > 0.9
    assert mcc(result, truth) > 0.95
    assert np.isnan(rnaeditor.confidence(result)).sum() == sum(row.text.count("-") for row in result.rows)


def test_the_result_does_not_depend_on_the_number_of_workers():
    method, sequences, results = METHODS["posterior"], unaligned(family(4, rows=45, change=0.4)), []
    for workers in (1, 3):
        clear_caches()
        results.append(align_all(sequences, method, method.parameters(), None, Task(workers=workers)))
    assert results[0] == results[1]


def test_gap_penalties_ends_and_the_weight_of_structure_act_as_they_say():
    truth = family(7, rows=6, change=0.6)

    def result(**parameters):
        return rnaeditor.align(unaligned(truth), **parameters)

    def gaps(alignment):
        return sum(len(row.text.strip("-").replace("-", " ").split()) - 1 for row in alignment.rows)

    assert gaps(result(gap_open=6)) < gaps(result()) < gaps(result(gap_open=-3))
    assert result(gap_extend=3).width < result(gap_extend=-0.5).width
    assert sps(result(), truth) > sps(result(structure_weight=0), truth)
    shared = letters(24, 1)
    overlapping = letters(40, 2) + shared, shared + letters(40, 3)
    assert gaps(aligned(*overlapping, free_ends=False)) > gaps(aligned(*overlapping)) == 0


def test_a_known_structure_guides_the_alignment_and_the_consensus():
    truth = family(7, rows=3, change=0.6)
    # With every pair turned into A-A, only the annotation tells where the helices are.
    paired = set(np.ravel(truth.structure))
    blank = [
        replace(row, text="".join("A" if c in paired else x for c, x in enumerate(row.text))) for row in truth.rows
    ]
    plain = unaligned(replace(truth, rows=tuple(blank)))
    known = [Track("SS", "." * plain.width, moved(truth.structure, row.positions)) for row in truth.rows]
    guided = replace(plain, rows=tuple(replace(row, tracks=(ss,)) for row, ss in zip(plain.rows, known, strict=True)))
    result = rnaeditor.align(guided)
    assert all(moved(result.structure, row.positions) == row.structure for row in result.rows)
    assert len(rnaeditor.align(plain).structure) < 5


def test_a_change_of_parameter_reuses_what_it_does_not_invalidate(monkeypatch):
    sequences = unaligned(family(8))
    rnaeditor.align(sequences)
    asked, fold = [], sequence.fold_sequence
    monkeypatch.setattr(sequence, "fold_sequence", lambda *given: asked.append(given) or fold(*given))
    rnaeditor.align(sequences, gap_open=1)
    assert not asked, "a single sequence was folded again"
    monkeypatch.setattr(Round, "posterior", lambda *_: pytest.fail("posteriors were computed again"))
    rnaeditor.align(sequences, refinement=2, threshold=0.6)
    monkeypatch.undo()
    monkeypatch.setattr(sequence, "fold_sequence", lambda *given: asked.append(given) or fold(*given))
    rnaeditor.align(sequences, temperature=50)
    assert asked


def test_confidence_lines_and_the_method_are_recorded():
    result = rnaeditor.align(unaligned(family(0)), gap_open=0.5, confidence=True)
    for row in result.rows:
        assert [symbol == "." for symbol in find_track(row.tracks, "PP").symbols] == [x == "-" for x in row.text]
    assert set(find_track(result.tracks, "PP_cons").symbols) <= set("0123456789*")
    assert note_text(result.notes, METHOD_TAG).startswith("align posterior structure_weight=1 gap_open=0.5 ")
    again = rnaeditor.realign(rnaeditor.realign(result, [0]), [1], method="stral")
    assert [note.text.split()[:2] for note in again.notes if note.tag == METHOD_TAG] == [
        ["align", "posterior"],
        ["realign", "stral"],
    ]


def test_a_misplaced_row_has_low_confidence():
    truth = family(0, change=0.1)
    rows = [replace(row, text="---" + row.text if n == 0 else row.text + "---") for n, row in enumerate(truth.rows)]
    means = np.nanmean(rnaeditor.confidence(Alignment(tuple(rows))), axis=1)
    assert means[0] < 0.25 < 0.6 < means[1:].min()


def test_the_consensus_has_a_probability_for_each_pair():
    truth = family(1, rows=8, change=0.4)
    found = rnaeditor.consensus(truth)
    assert set(truth.structure) <= set(found.pairs)
    assert len(found.probabilities) == len(found.pairs)
    assert all(0.3 < probability <= 1 for probability in found.probabilities)
    assert rnaeditor.fold(truth).structure == found.pairs


@pytest.mark.parametrize("most_cells", [evidence.MOST_CELLS, 1])
def test_a_long_alignment_keeps_its_long_range_helix(most_cells, monkeypatch):
    """Unless it is wider than the widest pair that time allows: then the local helices are still found."""
    monkeypatch.setattr(evidence, "MOST_CELLS", most_cells)
    clear_caches()
    truth = family(1, rows=4, change=0.4)
    ends = [
        ("GGCACUGCGC", "GCGCAGUGCC"),
        ("GCCAGUGGGC", "GCCCACUGGC"),
        ("CGGACUCCGC", "GCGGAGUCCG"),
        ("GGCUCAGCCG", "CGGCUGAGCC"),
    ]
    long = {row.name: left + "A" * 560 + row.text + right for row, (left, right) in zip(truth.rows, ends, strict=True)}
    alignment = Alignment.from_sequences(long)
    pairs = set(rnaeditor.consensus(alignment).pairs)
    assert len(pairs & {(i + 570, j + 570) for i, j in truth.structure}) > 9
    assert ((4, alignment.width - 5) in pairs) == (most_cells > 1)


def test_progress_rises_to_one_and_cancel_stops_the_work():
    seen, cancel = [], threading.Event()
    rnaeditor.align(unaligned(family(11)), progress=lambda done, _: seen.append(done))
    assert seen == sorted(seen)
    assert 0 <= seen[0] < seen[-1] == 1
    with pytest.raises(rnaeditor.Cancelled):
        rnaeditor.align(unaligned(family(12)), progress=lambda done, _: done > 0.4 and cancel.set(), cancel=cancel)


def test_a_job_over_the_memory_cap_is_refused_before_folding(monkeypatch):
    monkeypatch.setattr(sequence, "fold_sequence", lambda *_: pytest.fail("it was folded"))
    with pytest.raises(rnaeditor.RnaEditorError, match=r"over the cap of 0\.1 GB"):
        aligned(letters(3000, 0), letters(3000, 1), max_memory=0.1)


def test_a_guide_tree_is_followed():
    sequences = unaligned(family(7, rows=4, change=0.6))
    trees = "((row0,row1),(row2,row3));", "((row0,row2),(row1,row3));", "(((row3,row0),row1),row2);"
    assert len({tuple(texts(rnaeditor.align(sequences, "stral", guide_tree=tree))) for tree in trees}) > 1
    assert rnaeditor.align(sequences, guide_tree=trees[0]).names == sequences.names

"""Every public function obeys the folding settings and the memory cap, and takes or plainly refuses its arguments."""

import io

import numpy as np
import pytest

import rnaeditor
from rnaeditor.engine.folding import sequence
from rnaeditor.engine.review import confidence
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.model.marks import without_structure
from tests.engine.families import family, unaligned

ANALYSES = [rnaeditor.consensus, rnaeditor.fold, rnaeditor.confidence, rnaeditor.check]
LONG = {name: "".join(np.random.default_rng(seed).choice(list("ACGU"), 700)) for seed, name in enumerate("ab")}


@pytest.mark.parametrize(
    "function", [*ANALYSES, lambda alignment, **settings: rnaeditor.align(alignment, confidence=True, **settings)]
)
def test_every_fold_uses_the_temperature_and_the_widest_pair(function, monkeypatch):
    seen, fold = set(), sequence.fold_sequence
    clear_caches()
    monkeypatch.setattr(sequence, "fold_sequence", lambda *given: seen.add(given[2:4]) or fold(*given))
    function(without_structure(family(0)), temperature=60, max_span=16)
    assert seen == {(60, 16)}


def test_no_predicted_pair_is_wider_than_the_widest():
    def widest(**settings):
        return max(j - i + 1 for i, j in rnaeditor.fold(family(0), **settings).structure)

    assert widest(max_span=16) <= 16 < widest()


@pytest.mark.parametrize("function", ANALYSES)
def test_the_memory_cap_holds(function):
    with pytest.raises(rnaeditor.RnaEditorError, match=r"over the cap of 0\.01 GB"):
        function(LONG, max_span=700, max_memory=0.01)


def test_confidence_that_would_not_fit_is_refused_before_aligning():
    reports = []
    with pytest.raises(rnaeditor.RnaEditorError, match="Leave out the confidence"):
        rnaeditor.align(
            LONG, "stral", confidence=True, max_memory=0.01, progress=lambda *report: reports.append(report)
        )
    assert reports == []


def test_confidence_may_use_a_raised_cap(monkeypatch):
    monkeypatch.setattr(confidence, "BYTES_PER_NODE", 4_000_000)
    with pytest.raises(rnaeditor.RnaEditorError, match="over the cap of 4 GB"):
        rnaeditor.align(family(0), confidence=True)
    assert rnaeditor.align(family(0), confidence=True, max_memory=20).rows[0].tracks


@pytest.mark.parametrize("failure", [MemoryError(), rnaeditor.RnaEditorError("The helper died.")])
def test_a_failure_of_confidence_does_not_lose_the_alignment(failure, monkeypatch):
    def fail(*_):
        raise failure

    monkeypatch.setattr(confidence, "residue_confidence", fail)
    with pytest.warns(UserWarning, match="confidence could not be computed"):
        assert rnaeditor.align(family(0), confidence=True) == rnaeditor.align(family(0))


@pytest.mark.parametrize("rows", [3, np.int64(3), "row3", slice(3, 4), np.array([3])])
@pytest.mark.parametrize("columns", [(10, 40), [10, 40], slice(10, 40)])
def test_rows_and_columns_may_be_given_in_any_natural_way(rows, columns):
    alignment = family(0, change=0.5)
    assert rnaeditor.realign(alignment, rows, columns) == rnaeditor.realign(alignment, [3], range(10, 40))


def test_paths_and_dicts_stand_for_alignments(tmp_path):
    sequences = unaligned(family(0, 3))
    rnaeditor.write(sequences, tmp_path / "x.fa")
    (tmp_path / "x.nwk").write_text("((row0,row1),row2);")
    expected = rnaeditor.align(sequences).rows
    for source in (tmp_path / "x.fa", str(tmp_path / "x.fa"), {row.name: row.residues for row in sequences.rows}):
        assert rnaeditor.align(source).rows == expected
    along_text = rnaeditor.align(sequences, guide_tree="((row0,row1),row2);")
    assert rnaeditor.align(sequences, guide_tree=tmp_path / "x.nwk") == along_text


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: rnaeditor.align("missing.fa"), "missing.fa"),
        (lambda a: rnaeditor.align(["ACGU", "ACGU"]), "an Alignment is needed, not list"),
        (lambda a: rnaeditor.align({"a": 3}), "must be str"),
        (lambda a: rnaeditor.align(a, ["stral"]), "no method"),
        (lambda a: rnaeditor.align(a, guide_tree=3), "guide_tree must be Newick text"),
        (lambda a: rnaeditor.align(a, progress=True), "progress must be a function"),
        (lambda a: rnaeditor.align(a, cancel=False), "cancel must be a threading.Event"),
        (lambda a: rnaeditor.realign(a, columns="10-40"), "columns must be a range"),
        (lambda a: rnaeditor.realign(a, columns=(40, 10)), "one unbroken stretch"),
        (lambda a: rnaeditor.realign(a, columns=slice("a", None)), "a slice of whole numbers"),
        (lambda a: rnaeditor.realign(a, rows=1.5), "no row 1.5"),
        (lambda a: rnaeditor.realign(a, rows=[True, False]), "no row True"),
        (lambda a: rnaeditor.add(a, None), "an Alignment is needed"),
        (lambda a: rnaeditor.fold(a, threshold="high"), "threshold must be a number"),
        (lambda a: rnaeditor.check(a, temperature=None), "temperature must be a number"),
        (lambda a: rnaeditor.cluster(a, max_memory="4"), "max_memory must be a number"),
        (lambda a: rnaeditor.compare(a, 3), "an Alignment is needed"),
        (lambda a: rnaeditor.read(3), "path must be a path or an open file"),
        (lambda a: rnaeditor.read("x.fa", index="first"), "index must be a whole number"),
        (lambda a: rnaeditor.read("x.fa", notify="no"), "notify must be a function"),
        (lambda a: rnaeditor.write(a, None), "path must be a path or an open file"),
        (lambda a: rnaeditor.write(None, io.StringIO()), "an Alignment is needed"),
        (lambda a: rnaeditor.write(a, io.StringIO(), 3), "format must be the name of a format"),
        (lambda a: rnaeditor.Alignment.from_sequences(["ACGU"]), "sequences must be a dict"),
    ],
)
def test_other_arguments_are_refused_with_their_cause(call, message):
    with pytest.raises(rnaeditor.RnaEditorError, match=message):
        call(family(0))

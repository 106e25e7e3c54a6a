"""What every published method must do, through the API."""

import threading

import numpy as np
import pytest

from rnaeditor import add, align, realign
from rnaeditor.engine.folding import sequence
from rnaeditor.engine.methods import METHODS
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.marks import with_structure
from tests.engine.toy_molecules import folded_as, group_of

NAMES = ["stral", "mxscarna", "pmmulti", "foldalignm"]
VARIANTS = [
    *((name, {}) for name in NAMES),
    ("stral", {"tree": "weighbor", "midpoint": True, "free_ends": False, "score": "nowhere"}),
    ("mxscarna", {"stem_length": 4, "consistency": 1}),
    ("pmmulti", {"tree_scores": "sankoff", "delta": 0, **METHODS["pmmulti"].presets["Structure only"]}),
    ("foldalignm", {"pairs_from": "pairwise"}),
]
HAIRPINS = {
    "a": "AAUAGGCGCUCGAAAGAGCGCCAUAA",
    "b": "AAAUAGGCACUCGAAAGAGUGCCAUA",
    "c": "AUAGGUGCUCGAGAGAGCACCAUAAA",
    "d": "AUAGCCGCUCGAAAGAGCGGCAU",
}
STEM_STARTS = [4, 5, 3, 3]


def stem_columns(alignment):
    return {tuple(row.columns[start : start + 18]) for row, start in zip(alignment.rows, STEM_STARTS, strict=True)}


@pytest.mark.parametrize(("method", "values"), VARIANTS)
def test_a_shared_hairpin_is_aligned_and_folded(method, values):
    result = align(Alignment.from_sequences(HAIRPINS), method, **values)
    (columns,) = stem_columns(result)
    assert {(columns[step], columns[17 - step]) for step in range(7)} <= set(result.structure)


@pytest.mark.parametrize(("method", "values"), VARIANTS)
@pytest.mark.parametrize(
    "texts", [["GGGAAACCC"], ["ACG", HAIRPINS["a"]], ["A", "C", "G"], ["NNNNNN", "RYNN", "acgt"], [HAIRPINS["a"]] * 3]
)
def test_odd_inputs_keep_their_residues(method, values, texts):
    result = align(Alignment.from_sequences({f"s{n}": text for n, text in enumerate(texts)}), method, **values)
    assert [row.residues for row in result.rows] == texts
    if len(set(texts)) == 1:
        assert result.width == len(texts[0])


@pytest.mark.parametrize(("method", "values"), VARIANTS)
def test_groups_with_empty_columns_merge(method, values):
    entry, molecules = METHODS[method], [folded_as("GGCAAAGCCUA", "(((...)))..")] * 3
    aligner = entry.aligner()(molecules, entry.configured(values), Task())
    fixed = group_of([2, 0], "-xxxxxx-xxxxx-", "-xxxxxx-xxxxx-")
    assert aligner.merge(fixed, aligner.single(1)).T.tolist() == [fixed.columns(0).tolist(), list(range(11))]


@pytest.mark.parametrize("method", NAMES)
def test_realigning_mends_a_shifted_row(method):
    texts = ["-" + HAIRPINS["a"] + "-", HAIRPINS["b"] + "--", "--" + HAIRPINS["c"], "-----" + HAIRPINS["d"]]
    shifted = Alignment.from_sequences(dict(zip(HAIRPINS, texts, strict=True)))
    assert len(stem_columns(shifted)) == 2
    assert len(stem_columns(realign(shifted, ["d"], method=method))) == 1


def test_foldalignm_aligns_to_a_given_sequence_and_structure():
    # Alone, the template would not fold at all; its given helix draws the new sequence's helix onto it.
    template = Alignment.from_sequences({"template": "CCCCCCAUAUAUCCCCAUAUAUCC"})
    template = with_structure(template, [(6 + step, 21 - step) for step in range(6)])
    new = Alignment.from_sequences({"new": "AAGCCGGCGAAAGCCGGCAAAAAA"})
    first, second = add(template, new, "foldalignm", **METHODS["foldalignm"].presets["Structure only"]).rows
    assert first.columns[6:22].tolist() == second.columns[2:18].tolist()


@pytest.mark.parametrize("method", NAMES)
def test_a_job_over_the_memory_cap_is_refused_before_folding(method, monkeypatch):
    monkeypatch.setattr(sequence, "fold_sequence", lambda *_: pytest.fail("it began to fold"))
    letters = np.random.default_rng(0).choice(list("ACGU"), (2, 5000))
    with pytest.raises(RnaEditorError, match="raise the memory cap"):
        align(Alignment.from_sequences({"a": "".join(letters[0]), "b": "".join(letters[1])}), method, max_memory=0.02)


@pytest.mark.parametrize(("method", "values"), VARIANTS)
def test_progress_rises_and_cancel_stops_it(method, values):
    sequences, seen, cancel = Alignment.from_sequences(HAIRPINS), [], threading.Event()
    align(sequences, method, progress=lambda done, _: seen.append(done), **values)
    assert len(seen) > 3
    assert min(np.diff(seen)) > -1e-9
    with pytest.raises(Cancelled):
        align(sequences, method, progress=lambda _, text: text == "Aligning" and cancel.set(), cancel=cancel, **values)

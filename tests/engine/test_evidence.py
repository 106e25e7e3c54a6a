"""Probing data and constraints reach the rows' folds, the alignment and the consensus."""

import numpy as np
import pytest

import rnaeditor
from rnaeditor.engine.folding.constraints import molecules_of
from rnaeditor.engine.folding.rows import fold_rows
from rnaeditor.engine.realignment import jobs
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.formats import Attachment, attach
from rnaeditor.model.unpaired import held_unpaired, held_unpaired_columns

# The middle stretch pairs with the first, or a little less well with the last.
SWITCH = "GGCGCCAAAAGGCGCCAAAAGGCGUC"
FIRST_HELIX, SECOND_HELIX = (2, 13), (12, 23)
FIRST_REACTS = [2.0] * 10 + [0.0] * 6 + [2.0] * 4 + [0.0] * 6
FAMILY = {"a": SWITCH, "b": SWITCH.replace("AAAA", "AACA"), "c": SWITCH.replace("AAAA", "ACAA")}


def likely_pairs(alignment):
    fold = fold_rows(alignment.rows[:1], Settings(), Task())[0].above(0.5)
    return set(zip(fold.left.tolist(), fold.right.tolist(), strict=True))


EVIDENCE = {
    "probing": lambda old: rnaeditor.attach(old, FIRST_REACTS, 0),
    "residues": lambda old: rnaeditor.hold_unpaired(old, range(6), rows=old.names),
    "columns": lambda old: rnaeditor.hold_unpaired(old, range(6)),
}


@pytest.mark.parametrize("kind", EVIDENCE)
def test_evidence_switches_the_structure(kind):
    alone = rnaeditor.Alignment.from_sequences({"a": SWITCH})
    assert SECOND_HELIX not in rnaeditor.fold(alone).structure
    assert SECOND_HELIX in rnaeditor.fold(EVIDENCE[kind](alone)).structure


@pytest.mark.parametrize("method", ["posterior", "pmmulti"])
@pytest.mark.parametrize("kind", ["residues", "columns"])
def test_aligning_keeps_what_is_held_and_leaves_it_unpaired(kind, method):
    before = EVIDENCE[kind](rnaeditor.Alignment.from_sequences(FAMILY))
    after = rnaeditor.align(before, method)
    assert SECOND_HELIX in after.structure
    assert min(after.structure)[0] >= 6
    assert (after.rows, held_unpaired_columns(after).sum()) == (before.rows, held_unpaired_columns(before).sum())


def test_held_columns_bind_the_rows_that_move_only_if_their_places_are_trusted(monkeypatch):
    folded = []
    monkeypatch.setattr(jobs, "molecules_of", lambda rows, *rest: folded.append(rows) or molecules_of(rows, *rest))
    held = EVIDENCE["columns"](rnaeditor.Alignment.from_sequences(FAMILY))
    rnaeditor.realign(held)
    assert [held_unpaired(row).sum() for row in folded[0]] == [6, 6, 6]
    folded.clear()
    rnaeditor.realign(held, rows="b")
    assert [held_unpaired(row) for row in folded[0]] == [None]


@pytest.mark.parametrize("known", [{"pairs": (FIRST_HELIX,)}, {"probabilities": ((*FIRST_HELIX, 0.9),)}])
def test_holding_a_residue_overrules_what_was_attached(known):
    given = attach(rnaeditor.Alignment.from_sequences({"a": SWITCH}), Attachment(length=len(SWITCH), **known), 0)
    assert FIRST_HELIX in likely_pairs(given)
    assert FIRST_HELIX not in likely_pairs(EVIDENCE["residues"](given))


def test_the_consensus_does_not_draw_a_held_residue_into_its_helix():
    [row] = EVIDENCE["residues"](rnaeditor.Alignment.from_sequences({"a": SWITCH})).rows
    [molecule] = molecules_of([row], tuple((at, 15 - at) for at in range(6)), Settings(), Task())
    assert np.min(molecule.pairs.left) >= 6

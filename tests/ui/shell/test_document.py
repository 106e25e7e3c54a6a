import weakref
from dataclasses import replace

import numpy as np
import pytest

from rnaeditor import formats
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.model.edits.rows import delete_rows, reorder_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.placement import place_rows
from rnaeditor.ui.document import compactor
from rnaeditor.ui.document.analysis_table import REPORT, SCI, TREE
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.runtime import jobs
from tests.ui.shell.driving import SMALL, Gate


@pytest.fixture
def document(make_document):
    return make_document(formats.load(SMALL.encode(), "small").alignments[0])


def reverse(alignment):
    return reorder_rows(alignment, [3, 2, 1, 0])


def test_a_refused_edit_is_a_message_and_no_step(document, qtbot):
    def refuse(alignment):
        raise RnaEditorError("No room.")

    with qtbot.waitSignal(document.message) as said:
        assert not document.edit("Edit", refuse)
    assert not document.edit("Edit", replace)
    assert (said.args, document.history.undo_label) == (["No room."], None)


def test_an_edit_that_loses_residues_never_enters_the_document(document):
    before = document.alignment
    with pytest.raises(AssertionError):
        document.edit("Faulty", lambda alignment: delete_rows(alignment, [0]))
    assert document.shown is document.alignment is before


def test_cursor_and_selection_follow_their_rows_and_come_back_with_undo(document):
    document.set_cursor(Cell(0, 5))
    document.set_selection(Selection((0, 1)))
    document.edit("Sort", reverse)
    assert (document.cursor, document.selection) == (Cell(3, 5), Selection((2, 3)))
    document.edit("Delete", lambda alignment: delete_rows(alignment, [2, 3]), changes_residues=True)
    assert (document.cursor, document.selection) == (Cell(1, 5), Selection())
    document.undo()
    document.undo()
    assert (document.cursor, document.selection) == (Cell(0, 5), Selection((0, 1)))


def test_counts_follow_a_preview_and_undo_only_discards_it(document):
    document.edit("Sort", reverse)
    real = document.alignment
    assert document.counts.row_count == 4
    document.show_preview(delete_rows(real, [0]), "Drop")
    assert (document.counts.bases == ColumnCounts.of(document.shown).bases).all()
    document.undo()
    assert (document.shown, document.alignment, document.previewing) == (real, real, False)


def test_analysis_runs_only_when_wanted_and_the_tree_follows_a_sort(document, qtbot):
    analyses = document.analyses
    assert analyses.state(TREE) == "unwanted"
    with qtbot.waitSignal(analyses.changed(TREE)):
        analyses.subscribe(TREE, __name__)

    def names():
        return [document.shown.names[leaf] for leaf in analyses.latest(TREE).leaves(analyses.latest(TREE).root)]

    before = names()
    document.edit("Sort", lambda alignment: reorder_rows(alignment, [2, 0, 3, 1]))
    assert names() == before
    document.edit("Delete", lambda alignment: delete_rows(alignment, [0]), changes_residues=True)
    assert analyses.latest(TREE) is None
    qtbot.waitUntil(lambda: analyses.latest(TREE) is not None)
    assert analyses.latest(TREE).leaf_count == 3


def test_analysis_gives_way_to_the_users_job_and_goes_on_after_it(document, qtbot, monkeypatch):
    slow, job = Gate(lambda _: 0.5), Gate()
    monkeypatch.setattr(SCI, "compute", lambda alignment, _, task: slow(alignment, task))
    document.analyses.subscribe(SCI, __name__)
    qtbot.waitUntil(lambda: bool(jobs.board().jobs))
    document.edit_in_background("Job", job)
    assert [each.label for each in jobs.board().jobs] == ["Job"]
    job.open.set()
    slow.open.set()
    qtbot.waitUntil(lambda: document.analyses.result(SCI) == 0.5)


def test_a_costly_analysis_waits_to_be_asked(make_document, qtbot, monkeypatch):
    monkeypatch.setattr(SCI, "compute", lambda *_: 0.5)
    analyses = make_document(Alignment.from_sequences({"a": "AC-G" * 1000, "b": "ACCG" * 1000})).analyses
    analyses.subscribe(SCI, __name__)
    # The analyses start in the table's order, so by now the SCI's turn has come and gone.
    monkeypatch.setattr(REPORT, "compute", lambda *_: "report")
    with qtbot.waitSignal(analyses.changed(REPORT)):
        analyses.force(REPORT)
    assert (analyses.state(SCI), analyses.result(SCI)) == ("held", None)
    analyses.force(SCI)
    qtbot.waitUntil(lambda: analyses.result(SCI) == 0.5)


def test_requested_rows_are_folded(document, qtbot):
    document.analyses.request_folds([2, 3])
    qtbot.waitUntil(lambda: all(document.analyses.fold_of(row) is not None for row in (2, 3)))
    assert document.analyses.fold_of(3).lookup([1], [12])[0] > 0.5


def test_a_jobs_message_says_what_changed(document, qtbot):
    def shift(alignment, task):
        return place_rows(alignment, {0: np.array([1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13])})

    with qtbot.waitSignal(document.message) as said:
        document.edit_in_background("Shift", shift)
    assert said.args[0].startswith("Shift: 4 residues moved in 1 row  ·  broken pairs 0 → 1")


def test_undo_and_redo_bring_the_right_counts_back(document):
    counted = [document.counts]
    for column in range(20):
        document.edit("Edit", lambda old, column=column: insert_gap_column(old, column))
        counted.append(document.counts)
    document.undo()
    assert document.counts is counted[-2]
    for travel in [document.undo] * 19 + [document.redo] * 20:
        travel()
        assert np.array_equal(document.counts.bases, ColumnCounts.of(document.shown).bases)


def test_old_steps_stay_within_their_bound_although_no_worker_gets_a_turn(document, monkeypatch, qtbot):
    monkeypatch.setattr(compactor, "_MOST_BYTES", 5000)
    first = document.alignment
    for _ in range(40):
        document.edit("Edit", lambda old: insert_gap_column(old, 1))
    assert 0 < sum(step.whole_bytes for step in document.history.aged()) <= 5000
    qtbot.waitUntil(lambda: not document.history.aged())
    for _ in range(40):
        document.undo()
    assert document.alignment == first


def test_edits_that_must_wait_for_compaction_let_go_of_the_oldest_states_first(document, monkeypatch):
    monkeypatch.setattr(compactor, "_MOST_BYTES", 5000)
    states = []
    for _ in range(40):
        document.edit("Edit", lambda old: insert_gap_column(old, 1))
        states.append(weakref.ref(document.alignment))
    alive = [state() is not None for state in states]
    assert not alive[0]
    assert alive == sorted(alive)

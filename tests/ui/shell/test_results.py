"""What a job or an analysis gives the curator is right: it respects locks and settings, and is never stale."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from rnaeditor import formats
from rnaeditor.api import aligning, predicting
from rnaeditor.api.files import read
from rnaeditor.model.alignment import Alignment, with_rows
from rnaeditor.model.edits import pairing
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.marks import with_structure
from rnaeditor.ui import resources
from rnaeditor.ui.document.analysis_table import CONFIDENCE, PREDICTION, REPORT, SCI, TREE
from rnaeditor.ui.document.change_summary import summarise
from rnaeditor.ui.document.engine_settings import EngineSettings
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.panels.dotplot.panel import DotPlotPanel
from rnaeditor.ui.panels.structure.panel import StructurePanel
from tests.ui.shell.driving import SMALL

_SMALL = formats.load(SMALL.encode(), "small").alignments[0]


def made_of(*texts):
    return Alignment.from_sequences({f"r{number}": text for number, text in enumerate(texts)})


def retyped(alignment, *texts):
    return replace(
        alignment, rows=tuple(replace(row, text=text) for row, text in zip(alignment.rows, texts, strict=True))
    )


def slid(alignment):
    return with_rows(alignment, {0: replace(alignment.rows[0], text="-GGGC-AAAAGCCC")})


BREACHES = {
    "a residue leaves a locked column": (lock_columns(_SMALL, [range(1)]), slid),
    "a locked column loses its pair": (lock_columns(_SMALL, [range(1)]), partial(with_structure, pairs=[(1, 12)])),
    "a locked column gains a pair": (
        lock_columns(_SMALL, [range(4, 5)]),
        partial(with_structure, pairs=[*_SMALL.structure, (4, 9)]),
    ),
    "a locked row moves against another": (lock_rows(_SMALL, [0, 1]), slid),
}


@pytest.mark.parametrize("breach", BREACHES)
def test_neither_a_job_nor_a_preview_gets_past_a_lock(user, window, breach):
    locked, edit = BREACHES[breach]
    window.open_alignment(locked, "locked")
    document = window.document
    document.edit_in_background("Careless", lambda alignment, task: edit(alignment))
    user.wait()
    assert "would change locked" in window.banners.texts["job"]
    document.show_preview(edit(locked), "Careless")
    assert not document.accept_preview()
    assert "would change locked" in window.status.message
    assert document.shown is document.alignment is locked
    document.show_preview(insert_gap_column(locked, 0), "Harmless")
    assert document.accept_preview()


@pytest.mark.parametrize("action", ["fold", "align_all", "refine"])
def test_the_engines_jobs_keep_the_pairs_of_locked_columns(user, window, action):
    srp = read(resources.EXAMPLES[2].path)
    srp = lock_columns(replace(srp, rows=srp.rows[:3]), [range(40, srp.width)])
    window.open_alignment(srp, "srp")
    window.trigger(action)
    user.wait()
    window.trigger("accept_preview")
    after = window.document.alignment
    assert not window.banners.texts
    assert "would change" not in window.status.message
    assert {(i - srp.width, j - srp.width) for i, j in srp.structure if i >= 40} == {
        (i - after.width, j - after.width) for i, j in after.structure if i >= 40 + after.width - srp.width
    }


@pytest.fixture
def predicted(user, window, monkeypatch):
    """A document with a prediction that had to be asked for, as that of a very wide one has."""
    monkeypatch.setattr(PREDICTION, "affordable", lambda alignment: False)
    window.open_alignment(with_structure(_SMALL, [(0, 13)]), "wide")
    window.trigger("compare_prediction")
    analyses = window.document.analyses
    analyses.force(PREDICTION)
    user.wait(lambda: analyses.result(PREDICTION))
    assert (1, 12) in analyses.result(PREDICTION).pairs
    return window.document


def try_to_accept(window):
    tracks = window.view.pane.tracks
    x = round(window.view.pane.canvas.cell_rect(0, 1).center().x())
    QTest.mouseDClick(tracks, Qt.MouseButton.LeftButton, pos=QPoint(x, tracks.placed_tracks()[1][0] + 5))
    window.panel(StructurePanel).accept_prediction()


def test_a_prediction_that_is_too_costly_to_renew_goes_with_an_edit_and_comes_back_with_undo(window, predicted):
    analyses, found = predicted.analyses, predicted.analyses.result(PREDICTION)
    predicted.edit("Turn", lambda old: reverse_complement(old, range(4)), changes_residues=True)
    assert (analyses.state(PREDICTION), analyses.latest(PREDICTION)) == ("held", None)
    try_to_accept(window)
    assert predicted.history.undo_label == "Turn"
    predicted.undo()
    assert analyses.result(PREDICTION) is found
    try_to_accept(window)
    assert (1, 12) in predicted.alignment.structure


def test_an_outdated_prediction_stands_in_but_cannot_be_accepted(window, predicted, monkeypatch):
    monkeypatch.setattr(PREDICTION, "affordable", lambda alignment: True)
    predicted.analyses.set_active(False)
    predicted.edit("Slide", slid)
    assert predicted.analyses.latest(PREDICTION) is not None
    assert predicted.analyses.is_outdated(PREDICTION)
    try_to_accept(window)
    assert predicted.history.undo_label == "Slide"


def test_a_prediction_outlasts_edits_of_the_structure_but_is_not_drawn_on_a_preview(predicted):
    analyses = predicted.analyses
    predicted.edit("Pair", partial(pairing.add_pairs, pairs=[(1, 12)]))
    predicted.show_preview(slid(predicted.alignment), "Slide")
    assert (analyses.state(PREDICTION), analyses.latest(PREDICTION)) == ("preview", None)
    predicted.discard_preview()
    assert analyses.state(PREDICTION) == "current"


def test_a_preview_keeps_the_tree_and_says_why_the_dot_plot_lacks_the_consensus(user, window, predicted):
    analyses, plot = predicted.analyses, window.panel(DotPlotPanel)
    user.wait(lambda: analyses.result(TREE) and plot.view is not None)
    predicted.show_preview(slid(predicted.alignment), "Slide")
    assert analyses.latest(TREE) is not None
    assert analyses.is_outdated(TREE)
    user.wait(lambda: "preview" in plot.readout.text())


def test_only_the_settings_that_an_analysis_reads_outdate_it(window, predicted):
    window.parameters.set_values({"gap_open": 1.5})
    assert predicted.analyses.state(PREDICTION) == "current"
    window.parameters.set_values({"max_span": 50})
    assert predicted.analyses.result(PREDICTION) is None


def test_every_analysis_folds_as_is_set(make_document, qtbot):
    trna = aligning.align(replace(read(resources.EXAMPLES[0].path), rows=read(resources.EXAMPLES[0].path).rows[:3]))
    analyses, results = make_document(trna).analyses, []
    for values in ({}, {"temperature": 90.0}):
        analyses.configure(EngineSettings(values=values))
        for analysis in (PREDICTION, SCI, CONFIDENCE, REPORT):
            analyses.force(analysis)
        qtbot.waitUntil(lambda: analyses.state(REPORT) == "current")
        results.append([analyses.result(analysis) for analysis in (PREDICTION, SCI, CONFIDENCE, REPORT)])
    (cold, *_), (prediction, sci, confidence, _) = results
    hot = predicting.consensus(trna, temperature=90, pseudoknots=True)
    assert prediction.probabilities == hot.probabilities != cold.probabilities
    assert np.array_equal(confidence, predicting.confidence(trna, temperature=90), equal_nan=True)
    assert not np.array_equal(confidence, results[0][2], equal_nan=True)
    assert sci != results[0][1]


def test_fold_obeys_the_widest_pair(user, window):
    window.open_alignment(made_of(*["GGGGGCAAAAAAAAAAAAAAAAAAGCCCCC-"] * 2), "hairpin")
    for span, pairs in ((0, 6), (10, 0)):
        window.parameters.set_values({"max_span": span})
        window.trigger("fold")
        user.wait()
        assert len(window.document.alignment.structure) == pairs


def test_the_selection_follows_a_region_that_a_job_widens(make_document, qtbot):
    before = made_of("AAGCUUCC", "AACGUUCC")
    document, widened = make_document(before), retyped(before, "AAGC-UUCC", "AA-CGUUCC")
    document.set_selection(Selection(spans=(range(2, 4), range(6, 8))))
    document.set_cursor(Cell(0, 6))
    with qtbot.waitSignal(document.edited):
        document.edit_in_background("Realign", lambda alignment, task: widened)
    assert (document.selection.spans, document.cursor) == ((range(2, 5), range(7, 9)), Cell(0, 7))
    document.undo()
    for _ in range(2):
        document.show_preview(summarise(before, widened), "Realign")
        assert document.selection.spans == (range(2, 5), range(7, 9))
        assert document.real_selection.spans == (range(2, 4), range(6, 8))
    document.set_selection(Selection(spans=(range(5, 7),)))
    document.discard_preview()
    assert (document.selection.spans, document.cursor) == ((range(4, 6),), Cell(0, 6))


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (("AC-U", "A-GU"), ("ACU", "AGU"), "1 residue moved in 1 row  ·  columns 4 → 3"),
        (("AC-U", "A--U"), ("A-CU", "A--U"), "1 residue moved in 1 row"),
        (("AC-U", "AG-U"), ("ACU", "AGU"), "no residue moved  ·  columns 4 → 3"),
    ],
)
def test_no_residue_moved_is_said_only_when_it_is_true(before, after, said):
    before = made_of(*before)
    assert summarise(before, retyped(before, *after)).summary.startswith(said)


def test_many_selected_rows_cannot_make_an_unselected_one_seem_to_move():
    before = made_of("AC--U", "A-G-U", "A-G-U", "A-G-U", "A-G-U")
    after = retyped(before, "AC--U", "A--GU", "AG--U", "AG--U", "AG--U")
    fixed = {row.key for row in before.rows[:2]}
    assert summarise(before, after, fixed).summary.startswith("3 residues moved in 3 rows")


def test_a_preview_of_a_deep_seed_marks_only_the_selected_rows(user, window, shared):
    window.open_alignment(read(shared / "data/seeds/RF00162.sto"), "SAM")
    document = window.document
    document.set_selection(Selection(tuple(range(200, 211))))
    window.trigger("live_preview")
    user.wait(lambda: document.previewing)
    marked = {number for number, row in enumerate(document.shown.rows) if len(window.view.state.moved_in_preview(row))}
    assert marked
    assert marked <= set(range(200, 211))
    assert f"moved in {len(marked)} row" in document.preview_summary

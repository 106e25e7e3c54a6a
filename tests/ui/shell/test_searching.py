"""The whole loop in the window, with the real engines: search, judge, add, extend, and search again."""

import tempfile

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton

from rnaeditor.engine.search import engines, programs
from rnaeditor.formats.assembly import MOST_COLUMNS
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.ui.document.selection import Cell, Selection
from rnaeditor.ui.panels.hits.panel import HitsPanel
from rnaeditor.ui.panels.hits.table import COLUMNS
from rnaeditor.ui.runtime import jobs
from tests.engine.search.genomes import (
    GENES,
    SEEDS,
    SHORTEST_CALIBRATION,
    planted,
    random_bases,
    residues,
    seed,
    small_genome,
)
from tests.ui.shell.driving import click_button

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def genome(tmp_path):
    return tmp_path / "genome.fa"


@pytest.fixture
def panel(window):
    window.open_alignment(seed(), "seed")
    return window.workspace.find_panel(HitsPanel)[1]


def searching(genome, engine="hmmer", evalue=None):
    def answer(dialog):
        dialog.files.add([genome] if genome else [])
        dialog.engine.setCurrentIndex(dialog.engine.findData(engine))
        if evalue:
            dialog.evalue.selectAll()
            QTest.keyClicks(dialog.evalue, evalue)
        click_button(dialog, "Search")

    return answer


def search(user, genome, **choices):
    user.will(searching(genome, **choices))
    user.press("Ctrl+Shift+M")
    user.wait(lambda: user.window.document.previewing)


def column(panel, title):
    model, number = panel.table.model(), [each.title for each in COLUMNS].index(title)
    return [model.index(line, number).data() for line in range(model.rowCount())]


def click_line(panel, line, x=60):
    area = panel.table.visualRect(panel.table.model().index(line, 0))
    QTest.mouseClick(panel.table.viewport(), LEFT, pos=QPoint(area.left() + x, area.center().y()))


@pytest.mark.parametrize("engine", ["hmmer", "infernal"])
def test_the_whole_loop(user, window, panel, genome, engine, program, monkeypatch):
    if engine == "infernal":
        program("cmsearch")
        monkeypatch.setattr(engines, "QUICK_CALIBRATION", SHORTEST_CALIBRATION)
    genes, document = small_genome(genome), window.document
    search(user, genome, engine=engine)
    assert window.workspace.is_in_view("hits")
    assert panel.summary.text().lower().startswith(f"{engine} searched 6,000 bases")
    assert (document.alignment, residues(document.shown)) == (seed(), SEEDS | genes)
    assert set(column(panel, "Place")[:4]) == set(genes)
    assert column(panel, "Pairs")[:4] == ["100%"] * 4

    left_out = column(panel, "Place")[1]
    click_line(panel, 1, x=10)
    user.wait(lambda: left_out not in document.shown.names)
    click_button(panel, "Add 3 hits")
    user.wait(lambda: column(panel, "Status").count("in the alignment") == 3)
    assert not document.previewing
    assert (len(document.alignment.rows), document.alignment.pseudoknots) == (7, seed().pseudoknots)
    assert window.view.state.options.fields == ("GS:score", "GS:evalue")
    user.press("Ctrl+Z")
    user.wait(lambda: "in the alignment" not in column(panel, "Status"))
    assert (document.alignment, document.history.undo_label) == (seed(), None)
    user.press("Ctrl+Shift+Z")

    search(user, None, engine="hmmer")
    assert document.shown.names[7:] == (left_out,)
    user.press("Ctrl+Return")
    assert residues(document.alignment) == SEEDS | genes

    def extend(dialog):
        dialog.five_prime.setValue(5)
        dialog.three_prime.setValue(0)
        click_button(dialog, "Extend")

    document.set_selection(Selection())
    user.will(extend)
    window.trigger("extend_rows")
    user.wait(lambda: document.previewing)
    assert window.tab.banners.texts["flanks"].startswith("a is not extended")
    assert document.preview_summary.startswith("20 residues added to 4 rows")
    user.press("Ctrl+Return")
    assert {"chr/496-531", "chr/1736-1701"} < set(document.alignment.names)


def test_dragging_the_cutoff_changes_the_preview(user, window, panel, genome):
    weaker = "CCGAUCG" + GENES[0][7:16] + "CGAUCGG" + GENES[0][23:]
    genome.write_text(planted(3000, [(100, SEEDS["a"], "+"), (900, GENES[0], "-"), (2000, weaker, "+")])[0])
    search(user, genome, evalue="5")
    document, histogram = window.document, panel.histogram
    assert column(panel, "Status")[:3] == ["in the alignment", "new", "new"]
    assert document.shown.names[4:6] == ("chr/931-901", "chr/2001-2031")
    _, better, worse = map(float, column(panel, "Score")[:3])
    QTest.mousePress(histogram.viewport(), LEFT, pos=QPoint(round(histogram.x_of(worse)), 30))
    QTest.mouseMove(histogram.viewport(), there := QPoint(round(histogram.x_of((better + worse) / 2)), 30))
    QTest.mouseRelease(histogram.viewport(), LEFT, pos=there)
    user.wait(lambda: document.shown.names[4:] == ("chr/931-901",))
    assert panel.add_button.text() == "Add 1 hit"
    click_line(panel, 1)
    assert document.selection.rows == (4,)
    QTest.keyClick(panel.table, Qt.Key.Key_Space)
    assert not (document.previewing or panel.add_button.isEnabled())


def test_near_copies_can_be_skipped_and_the_table_saved(user, window, panel, genome, tmp_path):
    genome.write_text(planted(3000, [(100, GENES[0], "+"), (900, GENES[0], "-")])[0])
    search(user, genome)
    assert column(panel, "Status")[:2] == ["new", "identical"]
    QTest.mouseClick(panel.near_copies, LEFT, pos=QPoint(8, panel.near_copies.height() // 2))
    user.wait(lambda: len(window.document.shown.rows) == 5)
    user.will(tmp_path / "hits.tsv")
    window.trigger("save_hits")
    lines = [line.split("\t") for line in (tmp_path / "hits.tsv").read_text().splitlines()]
    assert [line[lines[0].index("added")] for line in lines[1:3]] == ["yes", "no"]


def test_edits_made_since_the_search_are_kept(user, window, panel, genome):
    genes, document = small_genome(genome), window.document
    search(user, genome)
    document.edit("Insert", lambda alignment: insert_gap_column(alignment, 8))
    edited = document.alignment
    QTest.mouseClick(panel.preview_button, LEFT)
    user.wait(lambda: document.previewing)
    click_button(window.tab.preview_bar, "Accept")
    assert (document.alignment.rows[:4], residues(document.alignment)) == (edited.rows, SEEDS | genes)


def test_the_preview_scrolls_to_the_hits_of_a_deep_alignment(user, window, genome):
    small_genome(genome)
    window.open_alignment(seed({f"{name}{copy}": text for name, text in SEEDS.items() for copy in range(15)}), "deep")
    search(user, genome)
    canvas = window.view.pane.canvas
    assert canvas.rect().contains(canvas.cell_rect(60, 0).center().toPoint())


def test_each_tab_has_its_own_hits(user, window, panel, genome):
    small_genome(genome)
    search(user, genome)
    window.open_alignment(seed(), "other")
    assert not panel.table.isVisible()
    window.step_tab(1)
    assert panel.table.isVisible()
    assert panel.add_button.text() == "Add 4 hits"


def test_cancel_ends_infernal_and_removes_its_files(user, window, panel, genome, qtbot, program, tmp_path, monkeypatch):
    program("cmsearch")
    small_genome(genome)
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    user.will(searching(genome, "infernal"))
    user.press("Ctrl+Shift+M")
    qtbot.waitUntil(lambda: window.status.activity.text() == "Search: Calibrating the model")
    [process] = programs._running
    assert not window.document.busy
    QTest.mouseClick(window.status.cancel_button, LEFT)
    assert jobs.board().join(60)
    assert (process.returncode < 0, list(scratch.iterdir()), window.document.shown) == (True, [], seed())


def test_a_bad_database_is_named(user, window, panel, genome):
    genome.write_text(">protein\nMKLV\n")
    user.will(searching(genome))
    user.press("Ctrl+Shift+M")
    user.wait(lambda: "job" in window.banners.texts)
    assert "genome.fa, line 2: protein has the character 'L'" in window.banners.texts["job"]


def test_the_dialog_needs_a_file_and_a_number_and_says_how_to_get_infernal(user, panel, genome, tmp_path, monkeypatch):
    def look(dialog):
        [button] = (each for each in dialog.findChildren(QPushButton) if each.text() == "Search")
        assert (dialog.engine.count(), button.isEnabled()) == (1, False)
        assert "apt install infernal" in dialog.note.text()
        dialog.files.add([genome])
        assert button.isEnabled()
        dialog.evalue.setText("few")
        assert not button.isEnabled()
        dialog.reject()

    small_genome(genome)
    monkeypatch.setenv("PATH", str(tmp_path))
    user.will(look)
    user.press("Ctrl+Shift+M")


@pytest.mark.parametrize("size", [60_000, MOST_COLUMNS + 1000])
def test_a_genome_dropped_on_one_sequence_is_searched(user, window, genome, size):
    gene = random_bases(80, 9)
    genome.write_text(planted(size, [(5000, gene[:40] + "AAAA" + gene[44:], "-")])[0])
    user.paste(f">mine\n{gene}\n")
    user.will(searching(None))
    user.drop(genome)
    user.wait(lambda: window.document.previewing)
    assert window.document.shown.names == ("mine", "chr/5080-5001")


def test_a_genome_that_is_opened_is_offered_for_a_search(user, window, genome):
    gene = random_bases(80, 9)
    genome.write_text(planted(MOST_COLUMNS + 1000, [(5000, gene[:40] + "AAAA" + gene[44:], "+")])[0])
    user.drop(genome)
    user.wait(lambda: "open your RNAs first" in window.banners.texts.get("error", ""))
    (mine := genome.with_name("mine.fa")).write_text(f">mine\n{gene}\n")
    user.drop(mine, genome)
    user.wait(lambda: window.document is not None and not jobs.board().visible)
    user.will(searching(None))
    click_button(window.banners, "Search for more members…")
    user.wait(lambda: window.document.previewing)
    assert window.document.shown.names == ("mine", "chr/5001-5080")


def test_no_action_trips_over_the_rows_that_only_the_preview_has(user, window, panel, genome, settle):
    small_genome(genome)
    search(user, genome)
    document, tab, proposal = window.document, window.tab, window.document.shown
    user.dismisses_dialogs = True
    menus = ("Edit", "Select", "Rows", "Columns", "Structure", "Align")
    for name in [name for name, action in window.menus.table.items() if action.menu.startswith(menus)]:
        window.show_tab(tab)
        while document.previewing or document.history.undo_label:
            document.undo()
        document.show_preview(proposal, "Add hits")
        document.set_selection(Selection((3, 7)))
        document.set_cursor(Cell(7, 3))
        if name not in ("cluster", "paste", "live_preview") and window.menus.actions[name].isEnabled():
            window.trigger(name)
            user.wait()
        assert set(SEEDS) <= set(document.alignment.names), name
    settle()

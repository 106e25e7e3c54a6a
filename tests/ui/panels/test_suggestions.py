import subprocess

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from rnaeditor import write
from rnaeditor.cli.reports import check_in_words
from rnaeditor.engine.review.findings import Report, Suspect
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.ui.document.analysis_table import REPORT
from rnaeditor.ui.document.selection import Hover, Selection
from rnaeditor.ui.panels.base import UNALIGNED
from rnaeditor.ui.panels.suggestions.panel import SuggestionsPanel
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.controls import pick
from tests.ui.panels import mouse
from tests.ui.panels.mouse import FIRST_HELIX, HAIRPINS, SECOND_HELIX, family

SLIPPED = "--GCCGCAAAA--GCGGCAAAAGUCUGGAAACAGAC--"


@pytest.fixture
def checked(shown, make_document, qtbot):
    def check(alignment):
        panel = shown(SuggestionsPanel, make_document(alignment), (900, 240))
        qtbot.waitUntil(lambda: panel.document.analyses.state(REPORT) != "pending")
        return panel, panel.document

    return check


@pytest.fixture
def slipped(checked):
    return checked(family(FIRST_HELIX, SECOND_HELIX, two=SLIPPED))


def places(panel, tag):
    """Of the first such finding: its words, its remedies and its cross."""
    number = tags(panel).index(tag)
    item = panel.list.item(number)
    panel.list.scrollToItem(item)
    line = panel.list.visualItemRect(item)
    remedies, cross = panel.list.buttons(line, panel.list.findings[number])
    return (QPoint(200, line.center().y()), *(place.center() for place in (*remedies, cross)))


def tags(panel):
    return [finding.tag for finding in panel.list.findings]


def test_a_click_previews_and_reveals_and_changes_nothing(slipped, qtbot):
    panel, document = slipped
    mouse.move(panel.list.viewport(), places(panel, "Fix")[0])
    assert document.hover == Hover(1)
    with qtbot.waitSignal(document.reveal_requested):
        mouse.click(panel.list.viewport(), places(panel, "Fix")[0])
    assert document.previewing
    assert (document.shown.rows[1].text, document.alignment.rows[1].text) == (HAIRPINS["two"], SLIPPED)
    assert document.selection.rows == (1,)
    assert 13 in document.selection.extent
    assert not panel.list.stale
    assert "edit" not in panel.summary.text()


def test_one_click_accepts_and_the_list_is_stale_until_checked_again(slipped, qtbot):
    panel, document = slipped
    mouse.click(panel.list.viewport(), places(panel, "Fix")[1])
    assert document.alignment.rows[1].text == HAIRPINS["two"]
    assert "Fix" not in tags(panel)
    assert panel.list.stale
    document.undo()
    qtbot.waitUntil(lambda: "Fix" in tags(panel) and not panel.list.stale)


def test_a_preview_that_the_window_accepts_leaves_the_list(slipped):
    panel, document = slipped
    mouse.click(panel.list.viewport(), places(panel, "Fix")[0])
    document.accept_preview()
    assert "Fix" not in tags(panel)


def test_the_keys_preview_and_accept(slipped):
    panel, document = slipped
    pick(panel.kind, "fix")
    QTest.keyClick(panel.list, Qt.Key.Key_Down)
    assert document.previewing
    QTest.keyClick(panel.list, Qt.Key.Key_Return)
    assert (document.previewing, document.alignment.rows[1].text) == (False, HAIRPINS["two"])


def test_a_dismissed_finding_stays_away_until_it_is_restored(slipped, qtbot):
    panel, document = slipped
    mouse.click(panel.list.viewport(), places(panel, "Fix")[0])
    mouse.click(panel.list.viewport(), places(panel, "Fix")[2])
    assert not document.previewing
    with qtbot.waitSignal(document.analyses.changed(REPORT)):
        document.edit("Delete", lambda old: delete_rows(old, [2]), changes_residues=True)
        document.undo()
    assert "Fix" not in tags(panel)
    mouse.click(panel.restore)
    assert "Fix" in tags(panel)


def test_a_finding_whose_row_is_gone_says_so(slipped, qtbot):
    panel, document = slipped
    document.edit("Delete", lambda old: delete_rows(old, [1]), changes_residues=True)
    before = document.alignment
    for place in places(panel, "Fix")[:2]:
        with qtbot.waitSignal(document.message):
            mouse.click(panel.list.viewport(), place)
    assert document.shown is before


def test_a_duplicate_is_deleted(checked):
    panel, document = checked(family(FIRST_HELIX, SECOND_HELIX, copy=HAIRPINS["one"]))
    mouse.click(panel.list.viewport(), places(panel, "Duplicate")[0])
    assert document.selection == Selection((4,))
    mouse.click(panel.list.viewport(), places(panel, "Duplicate")[1])
    assert document.alignment.names == tuple(HAIRPINS)


def test_a_reversed_row_is_turned_round_and_realigned_as_one_step(checked, qtbot):
    original = family(FIRST_HELIX, SECOND_HELIX)
    panel, document = checked(reverse_complement(original, [1]))
    before = document.alignment
    mouse.click(panel.list.viewport(), places(panel, "Reversed")[1])
    qtbot.waitUntil(lambda: not jobs.board().visible)
    assert document.alignment.rows[1].residues == original.rows[1].residues
    assert document.counts.broken_pairs == 0
    document.undo()
    assert document.alignment == before


def test_the_second_remedy_realigns_a_foreign_row(checked, qtbot, monkeypatch):
    report = Report({}, (), (), (Suspect("two", "foreign", "fits badly"),), ())
    monkeypatch.setattr(REPORT, "compute", lambda *_: report)
    panel, document = checked(family(FIRST_HELIX, SECOND_HELIX, two=HAIRPINS["two"].replace("-", "").ljust(38, "-")))
    assert document.counts.broken_pairs > 0
    mouse.click(panel.list.viewport(), places(panel, "Foreign")[2])
    qtbot.waitUntil(lambda: not jobs.board().visible)
    assert (document.history.undo_label, document.counts.broken_pairs) == ("Realign row", 0)
    assert document.alignment.names == tuple(HAIRPINS)


FRAGMENT = HAIRPINS["one"][:20].ljust(len(SLIPPED), "-")


def test_a_truncated_row_is_kept_as_a_fragment_that_cmbuild_accepts(checked, qtbot, program, tmp_path):
    panel, document = checked(family(FIRST_HELIX, SECOND_HELIX, part=FRAGMENT))
    with qtbot.waitSignal(document.analyses.changed(REPORT)):
        mouse.click(panel.list.viewport(), places(panel, "Truncated")[1])
    assert document.alignment.rows[4].text == FRAGMENT.strip("-").rjust(len(FRAGMENT.rstrip("-")), "~").ljust(
        len(FRAGMENT), "~"
    )
    assert "Truncated" not in tags(panel)
    write(document.alignment, tmp_path / "family.sto")
    subprocess.run([program("cmbuild"), "family.cm", "family.sto"], cwd=tmp_path, check=True, capture_output=True)


def test_the_second_remedy_deletes_a_truncated_row(checked):
    panel, document = checked(family(FIRST_HELIX, SECOND_HELIX, part=FRAGMENT))
    mouse.click(panel.list.viewport(), places(panel, "Truncated")[2])
    assert document.alignment.names == tuple(HAIRPINS)


def test_a_helix_is_extended(checked):
    panel, document = checked(family(FIRST_HELIX[1:], SECOND_HELIX))
    mouse.click(panel.list.viewport(), places(panel, "Helix")[1])
    assert document.alignment.structure == FIRST_HELIX + SECOND_HELIX


def test_empty_lists_say_why(checked, shown, make_document):
    assert shown(SuggestionsPanel, make_document(family())).list.notice.startswith("Fitting")
    assert checked(Alignment.from_sequences({"a": "GGGAAACCC", "b": "GGAAACC"}))[0].list.notice == UNALIGNED


def test_a_large_alignment_is_checked_only_on_request(shown, make_document, qtbot):
    document = make_document(Alignment.from_sequences({"a": "A-" * 1000, "b": "-A" * 1000}))
    document.analyses.set_active(False)
    panel = shown(SuggestionsPanel, document)
    assert document.analyses.state(REPORT) == "held"
    qtbot.waitUntil(lambda: panel.notice.geometry().bottom() == panel.rect().bottom())
    mouse.click(panel.notice.button)
    assert document.analyses.state(REPORT) == "pending"


def test_a_row_that_is_suspect_for_two_reasons_counts_once(checked):
    fragment = HAIRPINS["one"][:16] + "-" * 22
    panel, document = checked(family(FIRST_HELIX, five=fragment, six=fragment, seven=fragment))
    rows = [finding.row for finding in panel.list.findings if finding.kind == "row"]
    assert rows == ["five", "six", "six", "seven", "seven"]
    assert panel.summary.text().startswith("3 suspect rows")
    printed = check_in_words(document.analyses.result(REPORT)).partition("Suspect rows\n")[2].partition("\n\n")[0]
    assert [line.split(":")[0].strip() for line in printed.splitlines()] == ["five", "six", "seven"]
    assert printed.count("; has the same sequence as five") == 2

import subprocess
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from benchmarks.driving import made_up_family
from rnaeditor import write
from rnaeditor.cli.reports import check_in_words
from rnaeditor.engine.review.findings import Report, Suspect
from rnaeditor.model.alignment import Alignment, with_rows
from rnaeditor.model.edits.locks import lock_rows
from rnaeditor.model.edits.residues import reverse_complement
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.marks import with_structure
from rnaeditor.ui.document.analysis_table import HELIX_CHANGES, REPORT
from rnaeditor.ui.document.reviewing import Review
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
    parts = panel.list.places(number)
    return tuple(place.center() for place in (parts.words, *parts.remedies, parts.dismiss))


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
    assert (document.cursor.row, bool(document.selection)) == (1, False)
    lines = {line.label: line.text for line in panel.comparison.comparison.lines}
    assert (lines["Before"], lines["After"]) == ("AAA--GCGGCAAA", "AAAGCGGC--AAA")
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
    monkeypatch.setattr(REPORT, "compute", lambda *_: Review(report, None))
    monkeypatch.setattr(REPORT, "update", None)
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
    printed = (
        check_in_words(document.analyses.result(REPORT).report).partition("Suspect rows\n")[2].partition("\n\n")[0]
    )
    assert [line.split(":")[0].strip() for line in printed.splitlines()] == ["five", "six", "seven"]
    assert printed.count("; has the same sequence as five") == 2


SOUND = made_up_family(30, 80)


def with_slips(alignment, slips):
    """In these rows, the second side of the first or the second hairpin stands two columns too far right."""
    for number, hairpin in slips:
        text, start = alignment.rows[number].text, 40 * hairpin
        slipped = f"{text[: start + 16]}--{text[start + 16 : start + 34]}{text[start + 36 :]}"
        alignment = with_rows(alignment, {number: replace(alignment.rows[number], text=slipped)})
    return alignment


@pytest.fixture
def three_slips(checked):
    panel, document = checked(with_slips(SOUND, [(3, 0), (7, 0), (3, 1)]))
    pick(panel.kind, "fix")
    assert [finding.row for finding in panel.list.findings] == ["row3", "row3", "row7"]
    return panel, document


def test_a_click_on_a_rows_name_previews_all_its_fixes(three_slips):
    panel, document = three_slips
    mouse.click(panel.list.viewport(), panel.list.places(0).name.center())
    assert document.shown.rows == with_slips(SOUND, [(7, 0)]).rows
    document.accept_preview()
    assert [finding.row for finding in panel.list.findings] == ["row7"]


def test_many_fixes_are_one_undo_step(three_slips):
    panel, document = three_slips
    before = document.alignment
    mouse.click(panel.select_fixes)
    assert (document.shown.rows, document.alignment) == (SOUND.rows, before)
    QTest.keyClick(panel.list, Qt.Key.Key_Return)
    assert (document.alignment.rows, document.history.undo_label) == (SOUND.rows, "Accept 3 suggestions")
    document.undo()
    assert (document.alignment, document.history.undo_label) == (before, None)


def test_of_many_fixes_those_that_are_refused_are_left_out_and_counted(three_slips, qtbot):
    panel, document = three_slips
    document.analyses.set_active(False)
    document.edit("Lock", lambda old: lock_rows(old, [7]))
    QTest.keyClick(panel.list, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    with qtbot.waitSignal(document.message) as told:
        QTest.mouseClick(panel.accept, mouse.LEFT)
    assert told.args[0].startswith("1 of the 3 are left out.")
    assert [row.text for row in document.alignment.rows] == [row.text for row in with_slips(SOUND, [(7, 0)]).rows]
    assert [finding.row for finding in panel.list.findings] == ["row7"]


def test_after_an_edit_of_one_row_nothing_is_computed_afresh(three_slips, qtbot, monkeypatch):
    panel, document = three_slips
    qtbot.waitUntil(lambda: document.analyses.state(HELIX_CHANGES) == "current")
    for analysis in (REPORT, HELIX_CHANGES):
        monkeypatch.setattr(analysis, "affordable", lambda alignment: False)
    document.edit("Slip", lambda old: with_slips(old, [(20, 1)]))
    qtbot.waitUntil(lambda: not panel.list.stale)
    assert {finding.row for finding in panel.list.findings} == {"row3", "row7", "row20"}
    document.edit("Slip", lambda old: with_slips(old, [(number, 1) for number in range(10, 15)]))
    qtbot.waitUntil(lambda: document.analyses.state(REPORT) == "held")
    assert panel.list.stale


@pytest.mark.parametrize("width", [330, 720, 1300])
def test_no_reason_is_cut_off(checked, qtbot, width):
    panel, _ = checked(family(FIRST_HELIX, SECOND_HELIX, two=SLIPPED, part=FRAGMENT))
    panel.resize(width, 300)
    listing = panel.list
    listing.doItemsLayout()
    for number, finding in enumerate(listing.findings):
        words = listing.places(number).words
        assert words.contains(listing.fontMetrics().boundingRect(words, Qt.TextFlag.TextWordWrap, finding.text))
        assert listing.visualItemRect(listing.item(number)).bottom() >= words.bottom()


def test_nothing_to_suggest_explains_the_broken_pairs(checked):
    texts = {name: text[2:-2].replace("-", "A") for name, text in HAIRPINS.items()}
    texts["one"] = "A" + texts["one"][1:]
    pairs = [(left - 2, right - 2) for left, right in FIRST_HELIX + SECOND_HELIX]
    panel, _ = checked(with_structure(replace(Alignment.from_sequences(texts), aligned=True), pairs))
    assert not panel.list.findings
    assert "1 broken pair remains. Shifting residues would not clearly mend it" in panel.list.notice

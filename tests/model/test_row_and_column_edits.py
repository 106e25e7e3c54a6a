import pytest

from rnaeditor.model.alignment import Alignment, Note
from rnaeditor.model.edits import columns, labels, locks, rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import group_of
from tests.model.samples import annotated, made_of, saved, texts


def test_sorting_by_name_reads_numbers_and_can_be_taken_back():
    alignment = Alignment.from_sequences({"seq10": "A", "Seq2": "C", "alpha": "G"})
    ordered = rows.sort_by_name(alignment)
    assert ordered.names == ("alpha", "Seq2", "seq10")
    assert rows.restore_order(ordered).names == alignment.names


def test_moved_rows_are_gathered():
    alignment = made_of("A", "C", "G", "U")
    assert rows.move_rows(alignment, [0, 3], 2).names == ("b", "a", "d", "c")
    assert rows.move_rows(alignment, [0], 4).names == ("b", "c", "d", "a")


def test_groups_sort_before_rows_without_one():
    grouped = labels.set_groups(made_of("A", "C", "G"), {1: "late", 2: " early\none "})
    assert [group_of(row) for row in rows.sort_by_group(grouped).rows] == ["early one", "late", None]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda a: rows.delete_rows(a, [0, 1]), "at least one row"),
        (lambda a: rows.delete_rows(locks.lock_rows(a, [1]), [1]), "Row b is locked"),
        (lambda a: rows.delete_rows(labels.hide_rows(a, [1]), [0]), "Only hidden rows"),
        (lambda a: labels.hide_rows(a, [0, 1]), "must stay in view"),
        (lambda a: labels.rename_row(a, 0, "b"), "named b already"),
        (lambda a: labels.rename_row(a, 0, "two words"), "one word"),
        (lambda a: labels.rename_row(a, 0, "#=GC"), "does not begin with"),
        (lambda a: labels.set_file_notes(a, [Note("ID", "two words")]), "ID must be one word"),
        (lambda a: labels.set_file_notes(a, [Note("", "text")]), "needs a tag"),
        (lambda a: columns.gap_columns(a, [range(1)]), "No column there holds only gaps"),
        (lambda a: columns.gap_columns(locks.lock_columns(a, [range(3)])), "Column 2 is locked"),
        (lambda a: columns.insert_gap_column(locks.lock_columns(a, [range(3)]), 1), "Column 2 is locked"),
    ],
)
def test_refusals(edit, message):
    with pytest.raises(RnaEditorError, match=message):
        edit(made_of("A-C", "A-G"))


def test_a_gap_column_comes_and_goes_without_a_trace():
    alignment = annotated()
    wider = columns.insert_gap_column(alignment, 2)
    assert wider.structure == ((0, 16), (1, 15), (3, 13), (7, 18), (8, 17))
    assert texts(wider)[2].startswith("~~~~A")
    assert saved(columns.keep_columns(wider, ~columns.gap_columns(wider, [range(3)]))) == saved(alignment)


def test_unlocking_leaves_no_annotation_behind():
    alignment = annotated()
    locked = locks.lock_rows(locks.lock_columns(alignment, [range(2, 5)]), [0, 2])
    assert saved(locked) != saved(alignment)
    assert saved(locks.lock_rows(locks.lock_columns(locked, [range(18)], False), range(5), False)) == saved(alignment)

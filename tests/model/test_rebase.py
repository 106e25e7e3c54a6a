from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor.model.alignment import Alignment, Note, Row, Track, with_rows
from rnaeditor.model.edits.labels import rename_row, set_group, with_row_notes
from rnaeditor.model.marks import LOCK_TAG, group_of, structure_is_predicted, with_structure
from rnaeditor.model.placement import check_residues, move_columns
from rnaeditor.model.rebase import Conflict, rebase

BASE = with_structure(
    Alignment.from_sequences(
        {"a": "GGC-AAA-GCC", "b": "GGC-AAA-GCC", "c": "GGCUAAA-GCC", "d": "GGC-AAAUGCC", "e": "GG--CAA-GCC"}
    ),
    [(0, 10), (1, 9)],
    predicted=True,
)


def retyped(alignment, **texts):
    numbers = {alignment.index(name): text for name, text in texts.items()}
    return with_rows(
        alignment, {number: replace(alignment.rows[number], text=text) for number, text in numbers.items()}
    )


def with_gap_column(alignment, column):
    targets = np.arange(alignment.width)
    return move_columns(alignment, targets + (targets >= column), alignment.width + 1)


def texts(alignment):
    return {row.name: row.text for row in alignment.rows}


JOB = retyped(with_gap_column(BASE, 4), e="GGC--AA--GCC")


def test_the_user_slides_one_row_while_the_job_moves_another_and_opens_a_column():
    merged = rebase(BASE, JOB, retyped(BASE, a="GGC--AAAGCC"))
    assert texts(merged) == texts(JOB) | {"a": "GGC---AAAGCC"}
    assert merged.structure == ((0, 11), (1, 10))


def test_both_insert_columns():
    merged = rebase(BASE, JOB, with_gap_column(BASE, 9))
    assert merged == with_gap_column(JOB, 10)


def test_names_groups_order_deletions_and_notes_survive_a_job_that_moves_everything():
    job = retyped(BASE, a="GGCAAAGCC", b="GGCAAAGCC", c="GGCUAAAGCC", d="GGCAAAUGCC", e="GGCAAGCC")
    rows = tuple(replace(row, text=row.text.rjust(10, "-")) for row in job.rows)
    job = with_structure(Alignment(rows, notes=(*BASE.notes, Note("M", "job"))), [(1, 9)], predicted=True)
    edited = set_group(rename_row(BASE, 4, "renamed"), [0], "mine")
    edited = replace(edited, rows=edited.rows[::-2], notes=(Note("ID", "x"), *edited.notes))
    merged = rebase(BASE, job, edited)
    assert texts(merged) == {"renamed": "--GGCAAGCC", "c": "GGCUAAAGCC", "a": "-GGCAAAGCC"}
    assert merged.names == ("renamed", "c", "a")
    assert (group_of(merged.rows[2]), merged.structure) == ("mine", ((1, 9),))
    assert [note.tag for note in merged.notes] == ["ID", "SS", "M"]


def test_the_users_structure_follows_the_jobs_columns():
    merged = rebase(BASE, JOB, with_structure(BASE, [(2, 8)]))
    assert (texts(merged), merged.structure) == (texts(JOB), ((2, 9),))
    assert not structure_is_predicted(merged)


def test_added_rows_join_the_edited_alignment():
    job = replace(BASE, rows=(*BASE.rows, Row("new", "GGC-AAA-GCU")))
    merged = rebase(BASE, job, with_gap_column(BASE, 1))
    assert merged == with_gap_column(job, 1)
    with pytest.raises(Conflict, match="name of a new one"):
        rebase(BASE, job, rename_row(BASE, 0, "new"))


@pytest.mark.parametrize(
    ("job", "edited", "reason"),
    [
        (JOB, retyped(BASE, e="-GG-CAA-GCC"), "you edited e"),
        (JOB, retyped(BASE, e="GG--UAA-GCC"), "you edited e"),
        (JOB, with_row_notes(BASE, LOCK_TAG, {4: "yes"}), "you locked e"),
        (JOB, replace(BASE, tracks=(*BASE.tracks, Track(LOCK_TAG, "..x........"))), "you locked columns"),
        (JOB, move_columns(BASE, np.arange(-1, 10), 10), "you trimmed"),
        (JOB, replace(BASE, rows=(*BASE.rows, Row("f", "GGC-AAA-GCC"))), "other rows"),
        (with_structure(BASE, [(2, 8)]), with_structure(BASE, [(0, 10)]), "you changed SS_cons"),
    ],
)
def test_conflicts(job, edited, reason):
    with pytest.raises(Conflict, match=reason):
        rebase(BASE, job, edited)


@st.composite
def realigned(draw, names):
    alignment = BASE
    for column in draw(st.lists(st.integers(0, 11), max_size=2)):
        alignment = with_gap_column(alignment, column)
    for name in draw(st.sets(st.sampled_from(names))):
        letters = list(alignment.rows[alignment.index(name)].residues)
        while len(letters) < alignment.width:
            letters.insert(draw(st.integers(0, len(letters))), "-")
        alignment = retyped(alignment, **{name: "".join(letters)})
    return alignment


def together(alignment, names):
    """The rows' mutual alignment."""
    columns = zip(*(texts(alignment)[name] for name in names), strict=True)
    return [column for column in columns if set(column) != {"-"}]


@given(realigned("abcde"))
def test_an_edit_that_moves_nothing_leaves_the_result_as_it_is(job):
    assert rebase(BASE, job, rename_row(BASE, 0, "z")) == rename_row(job, 0, "z")


@given(realigned("e"), realigned("a"))
def test_edits_of_different_rows_keep_both_mutual_alignments(job, edited):
    merged = rebase(BASE, job, edited)
    check_residues(BASE, merged)
    assert together(merged, "abcd") == together(edited, "abcd")
    assert together(merged, "bcde") == together(job, "bcde")

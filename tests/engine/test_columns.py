"""What a job does to the columns: those that it empties go, and match and insert columns keep their spelling."""

import io
from dataclasses import replace

import numpy as np
import pytest

import rnaeditor
from rnaeditor.model.alignment import Track, find_track
from rnaeditor.model.differences import column_successors, moved_columns
from rnaeditor.model.edits.columns import filled_columns, insert_gap_column
from rnaeditor.model.edits.locks import lock_columns
from rnaeditor.model.match_columns import match_columns
from rnaeditor.model.placement import place_rows
from tests.engine.families import family


def with_stray_run(column=14, length=4):
    """The first row has some of its residues in columns of their own, where they do not belong."""
    alignment = family(2, 8, change=0.05)
    for _ in range(length):
        alignment = insert_gap_column(alignment, column + 8)
    columns = alignment.rows[0].columns
    return place_rows(alignment, {0: columns + length * ((columns >= column + 4) & (columns < column + 8))})


def empty_columns(alignment):
    return np.flatnonzero(~filled_columns(alignment.rows)).tolist()


@pytest.mark.parametrize("arguments", [{"columns": (10, 30)}, {"rows": 0, "columns": (10, 30)}, {"rows": 0}])
@pytest.mark.parametrize("locks", [[], [range(40, 42)]])
def test_columns_that_a_job_empties_go(arguments, locks):
    before = lock_columns(with_stray_run(), locks)
    after = rnaeditor.realign(before, **arguments)
    assert (after.width, empty_columns(after)) == (before.width - 4, [])


def test_aligning_all_around_locks_leaves_no_empty_column():
    assert empty_columns(rnaeditor.align(lock_columns(with_stray_run(), [range(40, 42)]))) == []


def test_annotated_columns_stay_and_so_do_those_that_were_empty_before():
    before = insert_gap_column(with_stray_run(), 28)

    def label(column):
        return (Track("label", "." * column + "j" + "." * (before.width - column - 1)),)

    rows = (*before.rows[:-1], replace(before.rows[-1], tracks=label(24)))
    before = replace(before, rows=rows, tracks=before.tracks + label(22))
    assert empty_columns(rnaeditor.realign(before, 0, (10, 30))) == [22, 23, 26]


def as_infernal_writes(alignment, reference):
    is_match = np.mean([row.positions >= 0 for row in alignment.rows], axis=0) > 0.5

    def spelt(text):
        return "".join(c if match else c.lower().replace("-", ".") for c, match in zip(text, is_match, strict=True))

    tracks = (Track("RF", "".join(np.where(is_match, "x", "."))),) * reference
    rows = tuple(replace(row, text=spelt(row.text)) for row in alignment.rows)
    return replace(alignment, rows=rows, tracks=alignment.tracks + tracks)


def kinds_of_columns(alignment):
    columns = zip(*(row.text for row in alignment.rows), strict=True)
    return [{"match" if c.isupper() or c == "-" else "insert" for c in column if c != "~"} for column in columns]


def with_insertion(alignment):
    text = alignment.rows[1].residues
    return rnaeditor.add(alignment, {"new": text[:12].lower() + "CACACACAC" + text[12:]})


@pytest.mark.parametrize("reference", [True, False])
@pytest.mark.parametrize(
    "job",
    [
        rnaeditor.align,
        rnaeditor.realign,
        with_insertion,
        lambda alignment: rnaeditor.realign(alignment, 0, (10, 30), method="stral"),
        lambda alignment: rnaeditor.check(alignment).suggestions[0].apply(alignment),
    ],
)
def test_match_and_insert_columns_keep_their_spelling(job, reference):
    before = as_infernal_writes(with_stray_run(), reference)
    after = job(before)
    assert after.rows != before.rows
    kinds = kinds_of_columns(after)
    assert all(len(kind) == 1 for kind in kinds)
    assert kinds.count({"match"}) == kinds_of_columns(before).count({"match"})
    assert all(kinds[end] == {"match"} for end in np.ravel(after.structure))
    assert [track.tag for track in after.tracks] == [track.tag for track in before.tracks]
    if reference:
        assert [kind == {"match"} for kind in kinds] == [c == "x" for c in find_track(after.tracks, "RF").symbols]


def test_cmaligns_own_output_keeps_its_spelling(shared):
    after = rnaeditor.realign(rnaeditor.read(shared / "formats" / "infernal_cmalign_PP.sto"))
    reference = find_track(after.tracks, "RF").symbols
    assert kinds_of_columns(after) == [{"insert" if symbol in ".~" else "match"} for symbol in reference]


@pytest.mark.parametrize(
    "text",
    [
        "a ACGU-A\nb ACGUCA\n#=GC RF xxxx.x",
        "a ACGU.A\nb ACGUCA\n#=GC RF xxxx.x",
        "a acgu.a\nb acguca",
        "a acGU-A\nb acGUCA",
        "a ACGU.A\nb ACGU.A\nc ACGUCA",
    ],
)
def test_other_uses_of_case_and_dots_are_not_taken_for_the_convention(text):
    assert match_columns(rnaeditor.read(io.StringIO(f"# STOCKHOLM 1.0\n{text}\n//\n"))) is None


def test_only_the_residues_that_moved_count_as_moved_when_their_case_changes():
    before = as_infernal_writes(with_stray_run(), True)
    after = rnaeditor.realign(before, 0, (10, 30))
    assert after.rows[0].residues != before.rows[0].residues
    successors = column_successors(before, after)
    assert len(moved_columns(before.rows[0], after.rows[0], successors)) <= 4

"""Cutting rows to their family's core."""

from dataclasses import replace

import numpy as np

import rnaeditor
from rnaeditor.model.alignment import Row
from rnaeditor.model.edits.locks import lock_columns, lock_rows
from rnaeditor.model.placement import move_columns
from tests.engine.families import family, unaligned
from tests.engine.test_strands import residues


def flanked(rows=6):
    """A true alignment with each flank in columns of its own, on both strands; and the cores by their right names."""
    random, truth, room = np.random.default_rng(0), family(0, rows, change=0.1), 12
    wide = move_columns(truth, room * rows + np.arange(truth.width), truth.width + 2 * room * rows)
    made, cores = [], {}
    for number, row in enumerate(wide.rows):
        cells, length = np.array(list(row.text)), len(row.residues)
        for start in (room * number, wide.width - room * (number + 1)):
            cells[start : start + room] = random.choice(list("ACGU"), room)
        order = 1 if number % 2 else -1
        found, core = (ends[::order] for ends in ((101 - room, 100 + length + room), (101, 100 + length)))
        made.append(Row(f"s{number}/{found[0]}-{found[1]}", "".join(cells)))
        cores[f"s{number}/{core[0]}-{core[1]}"] = row.residues
    return replace(wide, rows=tuple(made)), cores


def assert_coordinates_fit(before, after):
    for old, new in zip(before.rows, after.rows, strict=True):
        (old_start, _), (start, end) = (map(int, row.name.split("/")[1].split("-")) for row in (old, new))
        assert old.residues[abs(start - old_start) : abs(end - old_start) + 1] == new.residues


def test_flanks_go_with_their_columns_and_coordinates_follow_on_both_strands():
    before, cores = flanked()
    after = rnaeditor.trim(before)
    assert residues(after) == cores
    assert after.structure == family(0, 6, change=0.1).structure
    assert rnaeditor.trim(after) is after


def test_only_the_chosen_rows_are_cut_and_locks_and_anchors_hold():
    before, _ = flanked()
    held = rnaeditor.anchor(lock_columns(lock_rows(before, [0]), [range(20, 21)]), {2: 9, 3: 9})
    lost = [
        len(old.residues) - len(new.residues)
        for old, new in zip(before.rows, rnaeditor.trim(held, range(5)).rows, strict=True)
    ]
    assert lost == [0, 8 + 12, 9 + 12, 9 + 12, 24, 0]
    assert_coordinates_fit(before, rnaeditor.trim(held))


def test_a_row_outside_the_core_is_named_and_kept():
    before, notices = flanked()[0], []
    before = replace(before, rows=(*before.rows, Row("stray", "ACGU".ljust(before.width, "-"))))
    assert rnaeditor.trim(before, notify=notices.append).rows[-1].residues == "ACGU"
    assert notices == ["Left whole, with nothing in the family's core: stray."]


def test_aligning_and_adding_trim_what_they_have_aligned():
    before, cores = flanked(8)
    aligned = rnaeditor.align(unaligned(before), trim=True)
    assert_coordinates_fit(before, aligned)
    assert all(abs(len(row.residues) - len(core)) <= 4 for row, core in zip(aligned.rows, cores.values(), strict=True))
    old = replace(before, rows=before.rows[:5])
    larger = rnaeditor.add(old, unaligned(replace(before, rows=before.rows[5:])), trim=True)
    assert_coordinates_fit(before, larger)
    assert larger.names[:5] == old.names and not set(larger.names[5:]) & set(before.names)

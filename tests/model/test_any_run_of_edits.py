"""Whatever the edits: residues and annotation stay in step, locks hold, and undo gives the file back."""

import re

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.formats import Attachment, attach, load
from rnaeditor.model.alignment import Track, code_matrix, find_track, with_rows
from rnaeditor.model.alphabet import encode
from rnaeditor.model.collapse_state import CollapseState
from rnaeditor.model.collapsing import CollapseRule
from rnaeditor.model.edits import annotation, columns, labels, locks, naming, pairing, residues, rows, sliding, trimming
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.history import History
from rnaeditor.model.marks import is_locked, locked_columns, note_text
from rnaeditor.model.names import stored_names
from rnaeditor.model.placement import check_residues
from rnaeditor.model.probing import Probing, Reagent, reactivities, with_probing
from rnaeditor.model.residue_values import has_values
from rnaeditor.model.structure import partners
from tests.model.samples import annotated, row_sets, saved, spans

_DIRECTIONS = st.sampled_from([-1, 1])
_RULES = st.sampled_from([CollapseRule("reference"), CollapseRule("gaps", 0.5), CollapseRule("empty"), None])


def _labelled_residues(alignment):
    """By row key: each residue with the symbol of its ID line."""
    tracks = ((row, find_track(row.tracks, "ID")) for row in alignment.rows)
    return {row.key: [(row.text[at], track.symbols[at]) for at in row.columns] for row, track in tracks if track}


def _probed(alignment):
    """Each residue that has a symbol on an ID line gets that symbol's code as its reactivity."""
    numbered = {
        number: with_probing(row, Probing(Reagent.SHAPE, np.array([ord(symbol) for _, symbol in labelled], float)))
        for number, row in enumerate(alignment.rows)
        if (labelled := _labelled_residues(alignment).get(row.key))
    }
    return with_rows(alignment, numbered)


def _labels(alignment):
    return find_track(alignment.tracks, "R2R_LABEL").symbols.replace(".", "")


def _locked_cells(alignment):
    locked = code_matrix(alignment.rows)[:, locked_columns(alignment)]
    return {row.key: cells.tolist() for row, cells in zip(alignment.rows, locked, strict=True)}


def _locked_pairing(alignment):
    """For each locked column: whether it pairs, as a pseudoknot, and with which locked column or side."""
    locked, partner = locked_columns(alignment), partners(alignment.structure or (), alignment.width)
    rank, knotted = np.cumsum(locked), {end for pair in alignment.pseudoknots for end in pair}
    return [
        (column in knotted, rank[partner[column]], locked[partner[column]]) if partner[column] >= 0 else None
        for column in np.flatnonzero(locked)
    ]


class Editing(RuleBasedStateMachine):
    @initialize(locked=st.sets(st.integers(0, 17), max_size=3), collapse=_RULES)
    def open(self, locked, collapse):
        self.history = History(
            locks.lock_columns(_probed(annotated()), [range(column, column + 1) for column in locked])
        )
        self.counted = self.now, ColumnCounts.of(self.now)
        self.view = CollapseState.of(self.now, collapse)
        # The file at each step of the history, and the step that is current.
        self.files, self.step = [saved(self.now)], 0

    @property
    def now(self):
        return self.history.current

    def block(self, data):
        return data.draw(row_sets(self.now)), data.draw(spans(self.now.width))

    def skipped(self, chosen):
        return sliding.skipped_columns(self.now, chosen, self.view.collapsed)

    def edit(self, function, *arguments, changes_residues=False, **options):
        before = self.now
        try:
            after = function(before, *arguments, **options)
        except RnaEditorError:
            return
        if not changes_residues:
            check_residues(before, after)
            assert _labelled_residues(after) == _labelled_residues(before)
            assert {row.key: row.structure for row in after.rows} == {row.key: row.structure for row in before.rows}
            assert _labels(after) == _labels(before)
        if function is not locks.lock_columns:
            assert _locked_cells(after).items() <= _locked_cells(before).items() or not locked_columns(before).any()
            assert _locked_pairing(after) == _locked_pairing(before)
        rows_after = {row.key: row for row in after.rows}
        for row in filter(is_locked, before.rows):
            assert rows_after[row.key].residues == row.residues
            assert after.width != before.width or rows_after[row.key].text == row.text
        self.history.push("edit", after, None, None)
        for step in self.history.aged():
            step.compact()
        self.step += 1
        self.files[self.step :] = [saved(after)]

    @rule(data=st.data(), distance=st.integers(-20, 20), push=st.booleans())
    def slide(self, data, distance, push):
        chosen, span = self.block(data)
        skipped = self.skipped(chosen)
        self.edit(lambda alignment: sliding.Slide(alignment, chosen, [span], push=push, skipped=skipped).by(distance))
        assert not columns.filled_columns([self.now.rows[number] for number in chosen], skipped.hidden).any()

    @rule(data=st.data(), direction=_DIRECTIONS, whole_row=st.booleans())
    def insert_gap(self, data, direction, whole_row):
        chosen, span = self.block(data)
        self.edit(sliding.insert_gap, chosen, span.start, direction, whole_row=whole_row, skipped=self.skipped(chosen))

    @rule(data=st.data(), whole_row=st.booleans())
    def delete_gap(self, data, whole_row):
        chosen, span = self.block(data)
        self.edit(sliding.delete_gap, chosen[:1], span[-1], whole_row=whole_row, skipped=self.skipped(chosen[:1]))

    @rule(data=st.data(), side=st.sampled_from(["left", "right", "outward"]))
    def pack(self, data, side):
        chosen, span = self.block(data)
        self.edit(sliding.pack, chosen, [span], side, self.view.collapsed)

    @rule(data=st.data())
    def insert_column(self, data):
        self.edit(columns.insert_gap_column, data.draw(st.integers(0, self.now.width)))

    @rule()
    def remove_gap_columns(self):
        self.edit(lambda old: columns.keep_columns(old, ~columns.gap_columns(old)), changes_residues=True)

    @rule(count=st.integers(1, 3), left=st.booleans())
    def trim(self, count, left):
        every = range(self.now.width)
        self.edit(trimming.trim, [every[:count] if left else every[-count:]], changes_residues=True)

    @rule(data=st.data(), inward=st.booleans(), kind=st.integers(0, 10))
    def edit_structure(self, data, inward, kind):
        span = self.block(data)[1]
        edits = (
            lambda old: pairing.add_pairs(old, [(span[0], span[-1])]),
            lambda old: pairing.zip_helix(old, span[0], span[-1]),
            lambda old: pairing.unpair_columns(old, span),
            lambda old: pairing.extend_helix(old, span[0], inward=inward),
            lambda old: pairing.remove_helix(old, span[0]),
            lambda old: pairing.add_helix(old, span),
            lambda old: pairing.toggle_pseudoknot(old, span[0]),
            lambda old: pairing.set_structure(old, ()),
            lambda old: pairing.with_prediction(old, [(span[0], span[-1])][: len(span) - 1]),
            lambda old: pairing.take_row_structure(old, old.rows[0]),
            lambda old: attach(old, Attachment(((span[0], span[-1]),)[: len(span) - 1], length=old.width)),
        )
        self.edit(edits[kind])

    @rule(data=st.data(), kind=st.integers(0, 5), word=st.sampled_from(["dna", "new", "<b>&é"]))
    def edit_rows(self, data, kind, word):
        chosen = self.block(data)[0]
        edits = (
            lambda old: rows.move_rows(old, chosen, 0),
            rows.sort_by_name,
            lambda old: labels.rename_row(old, chosen[0], word),
            lambda old: labels.describe_row(old, chosen[0], word),
            lambda old: labels.set_group(old, chosen, word),
            lambda old: labels.hide_rows(old, chosen),
        )
        self.edit(edits[kind])

    @rule(data=st.data(), locked=st.booleans(), whole_row=st.booleans())
    def lock(self, data, locked, whole_row):
        chosen, span = self.block(data)
        self.edit(locks.lock_rows, chosen[:1], locked) if whole_row else self.edit(
            locks.lock_columns, [span[:2]], locked
        )

    @rule(data=st.data(), kind=st.integers(0, 3), conversion=st.sampled_from(list(residues.CONVERSIONS)))
    def change_residues(self, data, kind, conversion):
        chosen, span = self.block(data)
        edits = (
            lambda old: rows.delete_rows(old, chosen[:1]),
            lambda old: residues.reverse_complement(old, chosen),
            lambda old: residues.convert(old, chosen, [span], conversion),
            lambda old: residues.type_letter(old, chosen[0], int(old.rows[chosen[0]].columns[0]), "G"),
        )
        self.edit(edits[kind], changes_residues=True)

    @rule(data=st.data(), kind=st.integers(0, 4), word=st.sampled_from(["P1", "kink turn", ""]))
    def annotate(self, data, kind, word):
        span = self.block(data)[1]
        edits = (
            naming.number_helices,
            lambda old: naming.name_helix(old, naming.helix_pairs_at(old, span[0]), word),
            lambda old: naming.name_motif(old, span, word),
            lambda old: annotation.set_match_columns(old, locks.column_mask([span], old.width)),
            lambda old: annotation.set_line(old, Track("SS_cons", "." * old.width, ())),
        )
        self.edit(edits[kind], changes_residues=kind == 3)

    @rule(data=st.data(), opened=st.booleans())
    def open_or_close_markers(self, data, opened):
        self.view = self.view.with_opened(self.block(data)[1], opened)

    @rule(direction=_DIRECTIONS)
    def undo_or_redo(self, direction):
        if 0 <= self.step + direction < len(self.files):
            self.history.undo() if direction < 0 else self.history.redo()
            self.step += direction
            assert saved(self.now) == self.files[self.step]

    @invariant()
    def the_file_reads_back_without_repairs(self):
        contents = load(self.files[self.step].encode(), "saved")
        assert not contents.notices
        assert contents.alignments[0].structure == self.now.structure
        assert contents.alignments[0].pseudoknots == self.now.pseudoknots
        assert [(row.name, row.text) for row in contents.alignments[0].rows] == [
            (row.name, row.text) for row in self.now.rows
        ]
        assert stored_names(contents.alignments[0]) == stored_names(self.now)
        assert note_text(self.now.notes, "SQ") == str(len(self.now.rows))

    @invariant()
    def probing_data_stay_with_their_residues(self):
        for row in filter(has_values, self.now.rows):
            for value, (letter, symbol) in zip(reactivities(row), _labelled_residues(self.now)[row.key], strict=True):
                # A typed G, which a reverse complement makes a C, has no value.
                assert value == ord(symbol) or (np.isnan(value) and letter.upper() in "GC")

    @invariant()
    def no_change_is_hidden(self):
        before, self.view = self.view.alignment, self.view.after_edit(self.now)
        hidden, old = self.view.collapsed.hidden, {row.key: row for row in before.rows}
        assert len(hidden) == self.now.width and not hidden.all()
        assert not any(hidden[list(pair)].any() for pair in self.now.structure or ())
        if before.width == self.now.width:
            assert not any(hidden[list(pair)].any() for pair in before.structure or ())
            for row in (row for row in self.now.rows if row.key in old):
                assert np.array_equal(encode(row.text)[hidden], encode(old[row.key].text)[hidden])

    @invariant()
    def coordinates_count_the_residues(self):
        for row in self.now.rows:
            if found := re.fullmatch(r".+/(\d+)-(\d+)", row.name):
                assert abs(int(found[1]) - int(found[2])) + 1 == len(row.residues)

    @invariant()
    def updated_counts_equal_fresh_ones(self):
        counts, fresh = self.counted[1].updated(self.counted[0], self.now), ColumnCounts.of(self.now)
        self.counted = self.now, counts
        assert np.array_equal(counts.bases, fresh.bases)
        assert np.array_equal(counts.reached, fresh.reached)
        assert np.array_equal(counts.pair_kinds, fresh.pair_kinds)

    def teardown(self):
        if not hasattr(self, "history"):
            return
        while self.history.undo_label is not None:
            self.history.undo()
        assert saved(self.now) == self.files[0]
        while self.history.redo_label is not None:
            self.history.redo()
        assert saved(self.now) == self.files[-1]


TestEditing = Editing.TestCase
TestEditing.settings = settings(stateful_step_count=40)

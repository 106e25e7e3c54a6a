"""Names and colours of helices and motifs."""

from pathlib import Path

import pytest

from rnaeditor import formats
from rnaeditor.formats.dropped import Holds, dropped
from rnaeditor.model.edits import columns, naming, pairing, residues, trimming
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.helix_colours import HelixColours
from rnaeditor.model.names import Name, motifs, named_helices
from tests.model.samples import made_of, saved

STRUCTURE = "((.((......((...))))..((.[[.))..))..]]"


def folded(structure=STRUCTURE):
    return made_of("A" * len(structure), "C" * len(structure), structure=structure)


def names(alignment):
    return [(helix.name, len(helix.pairs)) for helix in named_helices(alignment)]


def test_version_1_is_still_read():
    """The fixture is frozen: files like it are on users' disks."""
    alignment = formats.load_path(Path(__file__).parents[1] / "formats" / "names_version1.sto").alignments[0]
    assert names(alignment) == [("P1", 3)]
    assert motifs(alignment) == (Name("closing pair", "motif", (2, 7)), Name("GNRA loop", "motif", (3, 4, 5, 6)))


def test_stems_are_numbered_across_inner_loops_and_given_names_stay():
    assert names(naming.number_helices(folded())) == [("P1", 2), ("P2", 4), ("P3", 2), ("PK1", 2)]
    begun = naming.name_helix(folded(), naming.helix_pairs_at(folded(), 22), " P1 ")
    assert names(naming.number_helices(begun)) == [("P2", 2), ("P3", 4), ("P1", 2), ("PK1", 2)]


def test_a_stem_ends_where_a_pseudoknot_leaves_its_loop():
    """As in RNase P, where P4 parts P1 from P2, and the two pseudoknots lie one within the other."""
    named = naming.number_helices(folded("((.[[.((..[[.))..)).((.]]..)).]]"))
    assert [name for name, _ in names(named)] == ["P1", "PK1", "P2", "PK2", "P3"]


def test_names_follow_edits_and_the_file():
    alignment = naming.name_motif(naming.number_helices(folded()), range(12, 17), "<b>é loop")
    alignment = trimming.trim(columns.insert_gap_column(alignment, 4), [range(1)])
    alignment = pairing.extend_helix(alignment, 11, inward=True)
    alignment = formats.load(saved(alignment).encode(), "saved").alignments[0]
    assert names(alignment) == [("P1", 1), ("P2", 5), ("P3", 2), ("PK1", 2)]
    assert motifs(alignment) == (Name("<b>é loop", "motif", (12, 13, 14, 15, 16)),)
    assert sorted(names(residues.reverse_complement(alignment, [0, 1]))) == names(alignment)


def test_a_new_pair_does_not_inherit_the_name_of_one_of_its_columns():
    alignment = pairing.add_pairs(naming.number_helices(folded("((...))......")), [(0, 12)])
    assert names(alignment) == [("", 1), ("P1", 1)]


def test_more_names_than_symbols():
    alignment = naming.number_helices(folded("(...)" * 130))
    assert names(formats.load(saved(alignment).encode(), "saved").alignments[0]) == [
        (f"P{number}", 1) for number in range(1, 131)
    ]


def test_names_are_checked_and_removed_without_trace():
    named = naming.number_helices(folded())
    with pytest.raises(RnaEditorError, match="Another helix is named P2"):
        naming.name_helix(named, naming.helix_pairs_at(named, 0), "P2")
    assert names(naming.name_helix(named, naming.helix_pairs_at(named, 0), ""))[0] == ("", 2)
    assert naming.remove_names(named) == folded()
    assert "the names of helices and motifs" in dropped(named, Holds.CONSENSUS)


def test_a_helix_keeps_its_colour():
    def colours_after(edit):
        nonlocal alignment, colours
        before, alignment = alignment, edit(alignment)
        colours = colours.updated(before, alignment)
        return [int(colours.by_column[helix.pairs[0][0]]) for helix in colours.helices]

    alignment = folded(".......((...))..((...))")
    colours = HelixColours.of(alignment)
    assert colours_after(lambda old: pairing.add_pairs(old, [(0, 5)])) == [2, 0, 1]
    assert colours_after(lambda old: columns.insert_gap_column(old, 0)) == [2, 0, 1]
    assert colours_after(lambda old: pairing.remove_helix(old, 8)) == [2, 1]
    assert colours_after(lambda old: pairing.add_pairs(old, [(8, 14)])) == [2, 0, 1]
    assert colours_after(lambda old: trimming.trim(old, [range(3)])) == [0, 1]

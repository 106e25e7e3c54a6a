from pathlib import Path

from rnaeditor import formats
from rnaeditor.model.edits import columns, pairing
from rnaeditor.model.stem_turns import Turn, turn_stem, turned_columns, without_turns

FROZEN = Path(__file__).parents[1] / "formats" / "turns1.sto"


def turned():
    return formats.load_path(FROZEN).alignments[0]


def test_version_1_is_still_read():
    """The fixture is frozen: files like it are on users' disks."""
    stems = {0: Turn(-2), 11: Turn(0, flipped=True), 22: Turn(1)}
    assert turned_columns(turned()) == {start + step: turn for start, turn in stems.items() for step in range(3)}


def test_a_turn_follows_its_columns_and_outlasts_a_lost_pair():
    edited = pairing.remove_pairs(columns.insert_gap_column(turned(), 10), [(12, 20)])
    assert [turned_columns(edited).get(column) for column in (11, 13)] == [None, Turn(0, flipped=True)]


def test_the_line_goes_with_the_last_turn():
    plain = without_turns(turned())
    assert [track.tag for track in plain.tracks] == ["SS_cons"]
    assert turn_stem(turn_stem(plain, range(3), Turn(3, flipped=True)), range(3), None) == plain

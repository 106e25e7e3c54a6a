"""What a format other than Stockholm has no place for."""

import re
from collections.abc import Iterable
from enum import Flag, auto

from rnaeditor.model import marks
from rnaeditor.model.alignment import (
    COMMENT_TAG,
    CONSENSUS_TAG,
    CONSTRAINT_TAG,
    DESCRIPTION_TAG,
    REFERENCE_TAG,
    ROW_STRUCTURE_TAG,
    Alignment,
)
from rnaeditor.model.names import NAME_LINE, NAME_TAG
from rnaeditor.model.stem_turns import TURNS_TAG

ANCHOR_TAG = re.compile(r"A\d+")

_OURS = {
    marks.GROUP_TAG: "the groups",
    marks.LOCK_TAG: "the locks",
    marks.HIDDEN_TAG: "which rows are hidden",
    marks.PROBABILITIES_TAG: "the attached pair probabilities",
    marks.SHAPE_TAG: "the SHAPE data",
    marks.DMS_TAG: "the DMS data",
    marks.METHOD_TAG: "the record of the method",
    NAME_TAG: "the names of helices and motifs",
    TURNS_TAG: "how stems are turned in the drawing",
    COMMENT_TAG: "the comments",
}
_NEXUS_TAGS = {marks.NEXUS_TAG, marks.NEXUS_COMMAND_TAG, marks.NEXUS_SHAPE_TAG}
_MOST_TAGS_NAMED = 6


class Holds(Flag):
    ALIGNMENT = auto()
    DESCRIPTIONS = auto()
    ROW_STRUCTURES = auto()
    # With LocARNA's anchor lines, and the columns' constraint.
    CONSENSUS = auto()
    NEXUS_BLOCKS = auto()
    # Which columns are match columns, as an RF line says.
    MATCH_COLUMNS = auto()
    CONSTRAINTS = auto()
    SEVERAL = auto()
    ANY_ANNOTATION = auto()
    EVERYTHING = ALIGNMENT | DESCRIPTIONS | ROW_STRUCTURES | CONSENSUS | NEXUS_BLOCKS | SEVERAL | ANY_ANNOTATION


def dropped(alignment: Alignment, holds: Holds) -> list[str]:
    if Holds.ANY_ANNOTATION in holds:
        return []
    rows = alignment.rows
    about_file = [note.tag for note in alignment.notes if note != marks.PREDICTED]
    about_rows = [note.tag for row in rows for note in row.notes]
    columns = [track.tag for track in alignment.tracks if not NAME_LINE.fullmatch(track.tag)]
    residues = [track.tag for row in rows for track in row.tracks]
    found = []
    if Holds.MATCH_COLUMNS in holds:
        columns = [tag for tag in columns if tag != REFERENCE_TAG]
    if Holds.CONSTRAINTS in holds:
        residues = [tag for tag in residues if tag != CONSTRAINT_TAG]
    if Holds.NEXUS_BLOCKS not in holds and not _NEXUS_TAGS.isdisjoint(about_file):
        found.append("the NEXUS file's other blocks and comments")
    about_file = [tag for tag in about_file if tag not in _NEXUS_TAGS]
    if Holds.ALIGNMENT not in holds and alignment.aligned and any(row.text != row.residues for row in rows):
        found.append("the gaps")
    if Holds.CONSENSUS in holds:
        columns = [tag for tag in columns if not ANCHOR_TAG.fullmatch(tag) and tag != CONSTRAINT_TAG]
    elif CONSENSUS_TAG in columns and Holds.ROW_STRUCTURES not in holds:
        found.append("the consensus structure")
    elif CONSENSUS_TAG in columns and len(rows) > 1:
        found.append("the consensus structure as such (rows without a structure get its pairs)")
    if ROW_STRUCTURE_TAG in residues and Holds.ROW_STRUCTURES not in holds:
        found.append("the rows' own structures")
    if DESCRIPTION_TAG in about_rows and Holds.DESCRIPTIONS not in holds:
        found.append("the rows' descriptions")
    present = {*about_file, *about_rows, *columns}
    found += [phrase for tag, phrase in _OURS.items() if tag in present]
    found += _listed("file", about_file, "")
    found += _listed("row", about_rows, DESCRIPTION_TAG)
    found += _listed("column", columns, CONSENSUS_TAG)
    return found + _listed("residue", residues, ROW_STRUCTURE_TAG)


def _listed(subject: str, tags: Iterable[str], counted: str) -> list[str]:
    rest = [tag for tag in dict.fromkeys(tags) if tag != counted and tag not in _OURS]
    more = f" and {len(rest) - _MOST_TAGS_NAMED} more" if len(rest) > _MOST_TAGS_NAMED else ""
    return [f"the {subject} annotation ({', '.join(rest[:_MOST_TAGS_NAMED])}{more})"] if rest else []

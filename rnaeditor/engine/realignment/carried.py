"""What a job carries through as column annotation, which follows the columns, and puts back at its end."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Concatenate, ParamSpec

import numpy as np

from rnaeditor.model import marks
from rnaeditor.model.alignment import CONSENSUS_TAG, Alignment, Track, pseudoknot_lines
from rnaeditor.model.alphabet import as_bytes
from rnaeditor.model.edits.pairing import with_prediction
from rnaeditor.model.match_columns import match_columns, recased
from rnaeditor.model.structure import Pairs

Arguments = ParamSpec("Arguments")

# No tag in a file has a space.
_MATCH_TAG = "match columns"
_HELD_PREFIX = "held "


def keeps_match_columns(
    job: Callable[Concatenate[Alignment, Arguments], Alignment],
) -> Callable[Concatenate[Alignment, Arguments], Alignment]:
    """If case tells match columns from inserts, it still does so after the job. New columns are inserts."""

    @wraps(job)
    def run(alignment: Alignment, /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Alignment:
        was_match = match_columns(alignment)
        if was_match is None:
            return job(alignment, *arguments, **keywords)
        line = Track(_MATCH_TAG, "".join(np.where(was_match, "x", ".")))
        after = job(replace(alignment, tracks=(line, *alignment.tracks)), *arguments, **keywords)
        line, *tracks = after.tracks
        return recased(alignment, was_match, replace(after, tracks=tuple(tracks)), as_bytes(line.symbols) == ord("x"))

    return run


def without_prediction(alignment: Alignment) -> tuple[Alignment, Pairs]:
    """The alignment without a consensus structure, and those of its pairs that no new prediction may replace.

    Those go to lines that only `with_held_pairs` reads.
    """
    held = with_prediction(alignment, ())
    if not held.structure:
        return marks.without_structure(alignment), ()
    tags = {CONSENSUS_TAG, *(line.tag for line in pseudoknot_lines(held.tracks))}
    tracks = tuple(replace(line, tag=_HELD_PREFIX + line.tag) if line.tag in tags else line for line in held.tracks)
    return marks.without_structure(replace(held, tracks=tracks)), held.structure


def with_held_pairs(alignment: Alignment) -> Alignment:
    """With the pairs that `without_prediction` set aside as all of the predicted structure."""
    alignment = marks.without_structure(alignment)
    tracks = tuple(replace(line, tag=line.tag.removeprefix(_HELD_PREFIX)) for line in alignment.tracks)
    return replace(alignment, tracks=tracks, notes=(*alignment.notes, marks.PREDICTED))

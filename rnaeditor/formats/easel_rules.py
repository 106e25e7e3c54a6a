"""The changes that Easel, the parser inside Infernal and R-scape, needs. Each one is reported."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rnaeditor.formats import brackets, names
from rnaeditor.formats.assembly import report_padding
from rnaeditor.model.alignment import COMMENT_TAG, DESCRIPTION_TAG, Alignment, Note, Row, Track
from rnaeditor.model.marks import note_text

# Stockholm has no way to say that its rows are only padded. Saved files depend on this spelling.
UNALIGNED = Note("rnaeditor_aligned", "no")
ONCE_A_ROW = (DESCRIPTION_TAG, "AC", "WT")

_NUMBER = r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?"
_THRESHOLDS = rf"{_NUMBER};?(\s+{_NUMBER};?(\s.*)?)?"
_FILE_VALUES = {
    "ID": re.compile(r"\S+"),
    "AC": re.compile(r"\S+"),
    "GA": re.compile(_THRESHOLDS, re.ASCII),
    "TC": re.compile(_THRESHOLDS, re.ASCII),
    "NC": re.compile(f"undefined|{_THRESHOLDS}", re.ASCII),
}
_ROW_VALUES = {"AC": re.compile(r"\S+"), "WT": re.compile(rf"(?!-){_NUMBER}", re.ASCII)}
_NOT_A_SYMBOL = re.compile(r"[^!-~]")


def as_comment(line: str, number: int = 0) -> Note:
    """A line that cannot stand as annotation, kept where no parser looks."""
    return Note(COMMENT_TAG, " " + line.removeprefix("#=").strip(), number)


def conform(alignments: Sequence[Alignment], notices: list[str]) -> list[Alignment]:
    """The alignments as Easel accepts them, each track's symbols spelt for its pairs."""
    conforming = [_conforming(alignment, notices) for alignment in alignments]
    if len(conforming) > 1:
        known = [note_text(alignment.notes, "ID") for alignment in conforming]
        spare = [f"alignment_{number}" for number in range(1, len(known) + 1)]
        spare = names.unique([*filter(None, known), *spare])[-len(spare) :]
        for number, alignment in enumerate(conforming):
            if known[number] is None:
                notices.append(f"Each of several alignments needs an ID; number {number + 1} got {spare[number]}.")
                conforming[number] = replace(alignment, notes=(Note("ID", spare[number]), *alignment.notes))
    return conforming


def _conforming(alignment: Alignment, notices: list[str]) -> Alignment:
    notes = [_file_note(note, notices) for note in _single_lines(alignment.notes)]
    rows = []
    for row, name in zip(alignment.rows, names.writable(alignment.names, notices, names.unlike_markup), strict=True):
        own, refused = _row_notes(name, row.notes, notices)
        notes += refused
        tracks = tuple(_track(track, f" of {name}", notices) for track in row.tracks)
        rows.append(Row(name, _text(name, row.text, notices), own, tracks, row.key))
    tracks = tuple(_track(track, "", notices) for track in alignment.tracks)
    report_padding(alignment, notices)
    if not alignment.aligned and any(row.text != row.residues for row in alignment.rows):
        notes.append(UNALIGNED)
    return Alignment(tuple(_weighted(rows, notices)), tracks, tuple(notes), alignment.aligned)


def _text(name: str, text: str, notices: list[str]) -> str:
    inner = text.strip("~")
    if "~" not in inner:
        return text
    notices.append(f"'~' may only stand at the ends of a row; inside {name} it is written as '-'.")
    start = len(text) - len(text.lstrip("~"))
    return text[:start] + inner.replace("~", "-") + text[start + len(inner) :]


def _track(track: Track, owner: str, notices: list[str]) -> Track:
    symbols = _NOT_A_SYMBOL.sub(".", track.symbols)
    if symbols != track.symbols:
        notices.append(f"Spaces and characters outside ASCII in {track.tag}{owner} are written as '.'.")
    spelt = brackets.spell(replace(track, symbols=symbols))
    if spelt != symbols:
        pairs, unmatched = brackets.match(symbols)
        if brackets.match(spelt)[0] != track.pairs:
            notices.append(f"{track.tag}{owner} has more crossing helices than there are letters; some are left out.")
        elif pairs == track.pairs:  # otherwise the pairs were edited, and a new spelling is what the user asked for
            change = "Brackets without a partner are '.'" if unmatched else "Pseudoknots are letters, other marks '.'"
            notices.append(f"{track.tag}{owner} is rewritten so that Infernal reads it. {change}.")
    return Track(names.one_word(track.tag), spelt, track.pairs)


def _single_lines(notes: tuple[Note, ...]) -> Iterator[Note]:
    for note in notes:
        for text in note.text.splitlines() or [""]:
            yield Note(names.one_word(note.tag), text.rstrip() if note.tag == COMMENT_TAG else text.strip(), note.line)


def _file_note(note: Note, notices: list[str]) -> Note:
    if note.tag == COMMENT_TAG:
        if re.match(r"=G[FSRC]|\s*STOCKHOLM(\s*\d.*)?$", note.text, re.IGNORECASE):
            notices.append(f"The comment #{note.text} would be taken for markup; it is written after '# -'.")
            return replace(note, text=f" - {note.text.strip()}")
    elif note.tag in _FILE_VALUES and not _FILE_VALUES[note.tag].fullmatch(note.text):
        if note.tag == "ID" and note.text:
            notices.append(f"An ID is one word; {note.text!r} is written as {names.one_word(note.text)!r}.")
            return replace(note, text=names.one_word(note.text))
        return _refused(f"#=GF {note.tag} {note.text}", notices)
    return note


def _row_notes(name: str, notes: tuple[Note, ...], notices: list[str]) -> tuple[tuple[Note, ...], list[Note]]:
    """The notes that the row may keep, and comments for the others."""
    kept: list[Note] = []
    refused = []
    places: dict[str, int] = {}
    for note in _single_lines(notes):
        is_repeat = note.tag in ONCE_A_ROW and note.tag in places
        if is_repeat and note.tag == DESCRIPTION_TAG:
            first = kept[places[note.tag]]
            kept[places[note.tag]] = replace(first, text=f"{first.text} {note.text}".strip())
            notices.append(f"A row has one description; those of {name} are joined.")
        elif is_repeat or (note.tag in _ROW_VALUES and not _ROW_VALUES[note.tag].fullmatch(note.text)):
            refused.append(_refused(f"#=GS {name} {note.tag} {note.text}", notices))
        else:
            places[note.tag] = len(kept)
            kept.append(note)
    return tuple(kept), refused


def _refused(line: str, notices: list[str]) -> Note:
    notices.append(f"Infernal would refuse {line.strip()!r}; it is written as a comment.")
    return as_comment(line)


def _weighted(rows: list[Row], notices: list[str]) -> list[Row]:
    missing = {number for number, row in enumerate(rows) if note_text(row.notes, "WT") is None}
    if len(missing) in (0, len(rows)):
        return rows
    notices.append(f"Weights must be on all rows or none; {len(missing)} without one got the weight 1.0.")
    weight = Note("WT", "1.0")
    return [replace(row, notes=(*row.notes, weight)) if number in missing else row for number, row in enumerate(rows)]

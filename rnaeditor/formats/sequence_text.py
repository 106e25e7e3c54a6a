"""From the characters of a record to a row's text. Whatever is left out or read as something else gets a notice."""

import re
from collections import Counter

from rnaeditor.formats.contents import Contents
from rnaeditor.formats.modified_bases import (
    PARENTS,
    Modification,
    has_modomics_codes,
    has_sugar_prefixes,
    with_parent_bases,
)
from rnaeditor.formats.position_numbers import first_miscount, split_numbers
from rnaeditor.formats.records import Record
from rnaeditor.model.alignment import Note, foreign_character
from rnaeditor.model.alphabet import ROW_CHARACTERS, is_clean, without_gaps
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import MODIFICATION_NAMES_TAG, MODIFICATION_TAG, STRANDS_TAG

STRAND_BREAK = "&"

_PLAIN = b"ACGUTNacgutn-._~"
_FOREIGN = re.compile(f"[^{re.escape(ROW_CHARACTERS)}?{STRAND_BREAK}]")
# Below this share of plain nucleotides, a text is a protein or prose, and not a modified RNA.
_LEAST_NUCLEOTIDES = 0.6
_LONGEST_WORD = 40
# In a modification line, for a code that is not one character of ASCII. MODOMICS does not use it.
_NAMED_ELSEWHERE = "@"
_MOST_CODES_LISTED = 8


def nucleotide_share(text: str) -> float:
    """The share of A, C, G, T, U and N among the characters that are no gap, space or position number."""
    letters = without_gaps(split_numbers(text)[0]).upper()
    return sum(map(letters.count, "ACGTUN")) / len(letters) if letters else 1.0


def looks_like_words(text: str) -> bool:
    """Whether a text that is all nucleotide codes is more likely a name, as `tRNA`, `Human` and `DNA` are."""
    letters = "".join(text.split())
    if not (3 <= len(letters) <= _LONGEST_WORD and letters.isalpha()):
        return False
    upper = letters.upper()
    is_mixed = not (letters.isupper() or letters.islower())
    return upper in ("RNA", "DNA") or (is_mixed and nucleotide_share(upper) <= 0.8)


def row_texts(records: list[Record], contents: Contents) -> list[str]:
    """Each record's residues and gaps. A record gains annotation for what its text can no longer show."""
    texts = [record.text for record in records]
    unusual = [place for place, text in enumerate(texts) if text.encode(errors="replace").translate(None, _PLAIN)]
    for place in unusual:
        texts[place] = _without_end_mark(texts[place], records[place], contents)
    coded = {place for place in unusual if has_modomics_codes(texts[place])}
    # Where most of the unusual rows are modified, the D, R and Y of the others are MODOMICS codes too.
    if contents.options.format == "modomics" or 2 * len(coded) > len(unusual):
        coded = set(unusual)
    modified: list[tuple[Record, list[Modification]]] = []
    for place in unusual:
        texts[place], modifications = _plain_text(texts[place], records[place], place in coded, contents)
        modified += [(records[place], modifications)] if modifications else []
    if modified:
        _report_modifications(modified, contents)
    for record in records:
        if record.words:
            word, line = record.words[0]
            cause = f"{word!r} stands apart, but was read as residues of {record.label}."
            contents.notice_once(f"{cause} If it is a word, remove it or join it to the name.", line, kind="word")
        if record.began_with_one and len(record.numbers) == 1:
            cause = f"The 1 that begins {record.label} was read as a position number."
            contents.notice_once(f"{cause} If it is a modified base, write (cm5U).", record.lines[0], kind="one")
        if record.numbers and (odd := first_miscount(record.numbers, record.text)):
            contents.notice_once(
                f"The number {odd.value} does not count the residues of {record.label}. Numbers were left out, here "
                "and in any other row: check that no line is missing. Modified bases need no spaces round them.",
                odd.line,
                kind="numbers",
            )
    return texts


def _without_end_mark(text: str, record: Record, contents: Contents) -> str:
    """A 1 after the last residue is RNAstructure's end mark."""
    if contents.options.format == "modomics" or not text.endswith("1"):
        return text
    advice = contents.other_reading("modomics")
    cause = f"The 1 that ends {record.label} was read as an end mark. If it is a modified base, {advice}."
    contents.notice_once(cause, record.lines[-1], kind="end mark")
    return text[:-1]


def _plain_text(text: str, record: Record, is_coded: bool, contents: Contents) -> tuple[str, list[Modification]]:
    if is_clean(text) and not is_coded and not has_sugar_prefixes(text):
        _report_words(record, contents)
        return text, []
    if text.startswith(("3'", "3′", "3’")):
        raise RnaEditorError(f"{record.label} is written from 3' to 5'. Reverse it first.", line=record.lines[0])
    is_named = contents.options.format == "modomics"
    if not is_named:
        _refuse_other_text(text, record)
    # A structure that has the break too shows that it is no modified base.
    if STRAND_BREAK in text and (not is_coded or any(STRAND_BREAK in own.text for own in record.tracks.values())):
        text = _joined_strands(text, record, contents)
    text, modifications = with_parent_bases(text, modomics=is_coded, iupac=contents.options.format == "fasta")
    if foreign := _FOREIGN.search(text):
        raise _foreign(foreign.group(), record, contents)
    if "?" in text:
        cause = f"Each '?' was read as N, in {record.label} and any other row."
        contents.notice_once(cause, record.line, kind="?")
    if is_coded and ("." in text or "_" in text):
        cause = f"Each '.' and '_' of {record.label} was read as a gap. If it stands for an unknown base, write N."
        contents.notice_once(cause, record.line, kind="unknown bases")
    if modifications:
        _annotate_modifications(record, modifications, len(text))
    return text.replace("?", "N"), modifications


def _refuse_other_text(text: str, record: Record) -> None:
    """Proteins and prose have many letters that are MODOMICS codes too."""
    letters = without_gaps(text).replace("*", "")
    is_protein = letters.isalpha() and letters.isascii() and nucleotide_share(letters) < _LEAST_NUCLEOTIDES
    for piece, line in zip(record.texts, record.lines, strict=True):
        foreign = _FOREIGN.search(piece)
        if foreign and is_protein:
            raise RnaEditorError(f"{record.label} is a protein sequence. Only RNA and DNA can be opened.", line=line)
        if foreign and len(piece) > 3:
            plain = with_parent_bases(piece, modomics=False, iupac=True)[0]
            if re.search("[0-9]{3}", plain) or (nucleotide_share(plain) < 0.5 and not _is_modified_only(plain)):
                raise foreign_character(record.label, foreign.group(), line)


def _is_modified_only(piece: str) -> bool:
    """Whether a piece is short enough to be a run of modified bases, as the last line of a wrapped row may be."""
    return len(piece) < 8 and piece == piece.upper()


def _foreign(character: str, record: Record, contents: Contents) -> RnaEditorError:
    line = next((line for piece, line in zip(record.texts, record.lines, strict=True) if character in piece), None)
    if character == ">":
        return RnaEditorError(f"There is a '>' inside {record.label}. A header must begin a line.", line=line)
    cause = foreign_character(record.label, character).cause
    if character in PARENTS and contents.format in ("fasta", "dot-bracket"):
        cause += f" If it is a modified base, {contents.other_reading('modomics')}."
    return RnaEditorError(cause, line=line)


def _report_words(record: Record, contents: Contents) -> None:
    for piece, line in zip(record.texts, record.lines, strict=True):
        if len(piece) <= _LONGEST_WORD and len(record.texts) > 1 and looks_like_words(piece):
            cause = f"{piece!r} looks like a name, but was read as residues of {record.label}."
            contents.notice(f"{cause} If it is a name, move it to a header.", line)


def _joined_strands(text: str, record: Record, contents: Contents) -> str:
    # The name of a modified base is one residue.
    strands = [with_parent_bases(strand, modomics=False, iupac=True)[0] for strand in text.split(STRAND_BREAK)]
    lengths = [str(len(without_gaps(strand))) for strand in strands]
    record.notes.append(Note(STRANDS_TAG, " ".join(lengths), record.line))
    report_strands(record, lengths, f" joined by {STRAND_BREAK!r}", contents)
    return text.replace(STRAND_BREAK, "")


def report_strands(record: Record, lengths: list[str], how: str, contents: Contents) -> None:
    """Tells that a record holds several molecules, of these lengths."""
    count = "two" if len(lengths) == 2 else len(lengths)
    contents.notice_once(
        f"{record.label} holds {count} strands{how}, of {' and '.join(lengths[:_MOST_CODES_LISTED])} residues. Such "
        "strands are read as one row, and fold as one molecule. To keep them apart, give each a record of its own.",
        record.line,
        kind="strands",
    )


def _annotate_modifications(record: Record, modifications: list[Modification], width: int) -> None:
    symbols, names = ["."] * width, []
    for column, code in modifications:
        fits = len(code) == 1 and code.isascii()
        symbols[column] = code if fits else _NAMED_ELSEWHERE
        names += [] if fits else [code]
    record.tracks.pop(MODIFICATION_TAG, None)
    record.annotate(MODIFICATION_TAG, "".join(symbols), record.line)
    if names:
        record.notes.append(Note(MODIFICATION_NAMES_TAG, " ".join(names), record.line))


def _report_modifications(modified: list[tuple[Record, list[Modification]]], contents: Contents) -> None:
    first, codes = modified[0][0], Counter(code for _, found in modified for _, code in found)
    shown = sorted(codes, key=lambda code: code in ROW_CHARACTERS)[:_MOST_CODES_LISTED]
    listed = ", ".join(f"{code} as {PARENTS[code]}" if code in PARENTS else code for code in shown)
    rows = first.label if len(modified) == 1 else f"{len(modified):,} rows"
    cause = (
        f"The modified bases of {rows} were read as their parent bases, or as N ({listed}"
        f"{', ...' * (len(codes) > len(shown))}). Their codes are kept in the annotation line {MODIFICATION_TAG!r}."
    )
    if contents.options.format is None and contents.format == "fasta" and not codes.keys().isdisjoint("RYSWKMBDHV"):
        cause += f" If the letters among them are IUPAC ambiguity codes, {contents.other_reading('fasta')}."
    contents.notice(cause, first.line)

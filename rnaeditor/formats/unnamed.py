"""Sequences and structures without FASTA headers, as they are pasted from a page or listed a line each.

Nothing marks where one sequence ends, so unless position numbers settle it, a notice says which reading was taken.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from rnaeditor.formats import fasta
from rnaeditor.formats.assembly import check_shape
from rnaeditor.formats.contents import Attachment, Contents, unpaired_in
from rnaeditor.formats.pair_tables import CRW_NAME, described_record
from rnaeditor.formats.position_numbers import first_miscount, split_numbers
from rnaeditor.formats.records import Record, titled_record
from rnaeditor.formats.sequence_text import looks_like_words, nucleotide_share
from rnaeditor.formats.structure_lines import REMARK, Body, columns_structure, is_structure
from rnaeditor.model.alphabet import is_clean, without_gaps

_Lines = list[tuple[int, str]]

_LEAST_NUCLEOTIDES = 0.7
_SHORTEST_AFTER_TITLE = 10
_SHORTEST_LISTED = 15
_MOST_TITLE_LINES = 5
_LONGEST_TITLE_OF_BASES = 8
# So many lines of one length, and a shorter one, are a wrapped sequence whatever that length is.
_WRAPPED_FOR_SURE = 5
_COLUMN_TITLE = re.compile(r"(rna[ _]?)?(seq|sequence)s?", re.IGNORECASE)


@dataclass
class _Paragraph:
    """Lines of residues with nothing between them, and the title above and the structures below, if any."""

    titles: _Lines = field(default_factory=list)
    residues: _Lines = field(default_factory=list)
    structures: _Lines = field(default_factory=list)

    @property
    def title(self) -> str:
        return " ".join(line for _, line in self.titles)

    @property
    def is_column(self) -> bool:
        """Whether it is a spreadsheet's column of sequences, below its title."""
        return _COLUMN_TITLE.fullmatch(self.title) is not None


def detect(head: str) -> bool:
    """Whether the text is sequences or a structure with no header, perhaps below a title."""
    lines = [line for line in map(str.strip, head.split("\n", 50)[:50]) if line and line[0] not in ";#"]
    lines = [line for line in lines if not REMARK.match(line)] or [""]
    if re.search(r"[()\[\]{}<>]", lines[0]) and is_structure(lines[0]) and not re.search("[E-WYZe-wyz]", lines[0][:20]):
        return True
    if _is_constraint(head) or any(_is_folded(*pair) for pair in pairwise(lines[: _MOST_TITLE_LINES + 2])):
        return True
    is_protein = re.fullmatch(r"[A-Z]{20,}\*?", lines[0]) is not None
    below_title = (line for line in lines[1 : _MOST_TITLE_LINES + 1] if len(line) >= _SHORTEST_AFTER_TITLE)
    return is_protein or _is_sequence(lines[0]) or any(map(_is_sequence, below_title))


def read_any(text: str, contents: Contents) -> None:
    """With or without FASTA headers."""
    (fasta.read if fasta.detect(text) else read)(text, contents)


def read(text: str, contents: Contents) -> None:
    if _is_constraint(text):
        symbols = "".join(text.split())
        contents.attachment = Attachment(length=len(symbols), unpaired=unpaired_in(symbols))
        return
    lines = [(number, part) for number, line in fasta.content_lines(text, contents) for part in _listed(line)]
    paragraphs = _paragraphs(lines, contents)
    has_names = sum(bool(paragraph.title) for paragraph in paragraphs) > 1
    bodies: list[Body] = []
    for paragraph in paragraphs:
        parts = _sequences(paragraph, has_names, contents)
        titled = _titled(paragraph, len(parts), contents)
        for part in parts:
            bodies.append(Body(titled or Record(f"sequence_{len(bodies) + 1}", part[0][0]), part))
        check_shape(len(bodies), 0)
    if len(bodies) > 1 and len(paragraphs) > 1 and not any(own.title or own.structures for own in paragraphs):
        advice = contents.other_reading("sequence")
        contents.notice_once(f"Blank lines were read as parting the sequences. If it is one, {advice}.", kind="lines")
    fasta.add_bodies(bodies, contents)


def _is_constraint(text: str) -> bool:
    """Whether the text is nothing but a line of dots and x, perhaps wrapped."""
    return "x" in text and "." in text and not text.strip("x. \t\n")


def _listed(line: str) -> list[str]:
    """The sequences of a line that lists several, or else the line. Groups of a wrapped sequence are shorter."""
    if line.isalpha():
        return [line]
    parts = re.split(r"[\s,;]+", line.rstrip(",;"))
    return parts if all(len(part) >= _SHORTEST_LISTED and is_clean(part) for part in parts) else [line]


def _titled(paragraph: _Paragraph, count: int, contents: Contents) -> Record | None:
    """An empty record named by the paragraph's title, if that is the title of one sequence."""
    if not paragraph.titles:
        return None
    title, number = paragraph.title, paragraph.titles[0][0]
    if count > 1 or paragraph.is_column:
        contents.notice("This title was left out.", number)
        return None
    if CRW_NAME.fullmatch(paragraph.titles[0][1]):
        return described_record("", [line for _, line in paragraph.titles], number)
    cause = f"{title!r} was read as the title of the sequence below it, and not as residues."
    contents.notice_once(f"{cause} To be sure of names, begin each with '>'.", number, kind="title")
    return titled_record(title, number)


def _is_folded(line: str, following: str) -> bool:
    """Above a structure of its length, even a consensus that is mostly ambiguity codes is a sequence."""
    return is_clean(line) and not is_structure(line) and len(columns_structure(following) or "") == len(line) > 0


def _is_sequence(line: str) -> bool:
    return any(map(str.isalpha, line)) and nucleotide_share(line) >= _LEAST_NUCLEOTIDES


def _expects_title(last: _Paragraph, line: str) -> bool:
    """Whether the text begins here, or short titles and sequences take turns."""
    if not last.titles:
        return not last.residues
    return len(last.residues) == 1 and len(line) <= len(last.title) + 1 <= _LONGEST_TITLE_OF_BASES


def _is_title(line: str, following: str, is_expected: bool) -> bool:
    """Whether a line names the sequence on the following one. A short line after residues ends a wrapped sequence."""
    letters = split_numbers(line)[0]
    if (is_clean(letters) and len(letters) > 40) or _is_folded(line, following):
        return False
    if looks_like_words(re.sub(r"[\d_.-]", "", line)) or (letters and nucleotide_share(line) < _LEAST_NUCLEOTIDES):
        return bool(following) and (len(line) < 20 or not line.isupper() or " " in line)
    # Such as `gag` or `U2`: no wrapped sequence begins with a line so much shorter than the next.
    is_short = len(line) <= _LONGEST_TITLE_OF_BASES and len(following) >= 3 * _LONGEST_TITLE_OF_BASES
    return is_short and (is_expected or not is_clean(line)) and not is_structure(following)


def _paragraphs(lines: _Lines, contents: Contents) -> list[_Paragraph]:
    named = contents.options.format
    steps = [after[0] - before[0] for before, after in pairwise(lines)]
    # A blank line parts sequences, unless there is one after every line.
    step = min(filter(None, steps), default=1)
    paragraphs, previous = [_Paragraph()], 0
    for (number, line), (_, following) in zip(lines, [*lines[1:], (0, "")], strict=True):
        last = paragraphs[-1]
        if is_structure(line) and not (not last.title and not last.residues and _is_prose(line)):
            last.structures.append((number, line))
        elif _is_title(line, following, _expects_title(last, line)):
            if last.title and not last.residues and not last.structures:
                last.titles.append((number, line))
            else:
                paragraphs.append(_Paragraph([(number, line)]))
        elif last.structures or (last.residues and number - previous > step and named != "sequence"):
            paragraphs.append(_Paragraph(residues=[(number, line)]))
        else:
            last.residues.append((number, line))
        previous = number
    return [paragraph for paragraph in paragraphs if paragraph.residues or paragraph.structures]


def _is_prose(line: str) -> bool:
    """A title may have brackets."""
    return re.search("[E-WYZe-wyz]{3}", line.split()[0]) is not None


def _sequences(paragraph: _Paragraph, has_names: bool, contents: Contents) -> list[_Lines]:
    """The paragraph as one wrapped sequence, or as a sequence a line."""
    residues, structures, named = paragraph.residues, paragraph.structures, contents.options.format
    whole, apart = [residues + structures], [[line] for line in residues] + [structures] * bool(structures)
    if len(residues) < 2 or named == "sequence":
        return whole
    if named == "lines" or (paragraph.is_column and not structures and contents.extension in (".csv", ".tsv")):
        return apart
    joined = Record("")
    for number, line in residues:
        joined.add_typed(line, number)
    *full, last = [len(text) for text in joined.texts]
    if structures:
        # One structure below rows of its own length is their consensus.
        return apart if len(structures) == 1 and {*full, last} == {len(structures[0][1].split()[0])} else whole
    if len({number.line for number in joined.numbers}) > 1 and not first_miscount(joined.numbers, joined.text):
        if all(line.count("\t") == 1 for _, line in residues):
            cause = "The numbers count the residues, so the lines were read as one sequence. If they are names"
            contents.notice_once(f"{cause}, {contents.other_reading('table')}.", residues[0][0], kind="numbered")
        return whole
    is_even = len(set(full)) == 1 and (full[0] % 10 == 0 or len(full) >= _WRAPPED_FOR_SURE)
    is_alignment = last == full[0] and without_gaps(joined.text) != joined.text
    is_wrapped = is_even and not is_alignment and not (paragraph.is_column and last == full[0])
    if has_names or (is_wrapped and (last < full[0] or bool(paragraph.title))):
        advice = contents.other_reading("lines")
        cause = f"These {len(residues):,} lines were read as one wrapped sequence. If each is a sequence, {advice}."
        contents.notice_once(cause, residues[0][0], kind="wrapped")
        return whole
    advice = contents.other_reading("sequence")
    cause = f"Each of these {len(residues):,} lines was read as a sequence. If they are one, wrapped, {advice}."
    contents.notice_once(cause, residues[0][0], kind="lines")
    return apart

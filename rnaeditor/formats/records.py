"""Rows and annotation as they stood in a file, each piece with the number of its line."""

from dataclasses import dataclass, field

from rnaeditor.formats.position_numbers import Number, split_numbers
from rnaeditor.model.alignment import DESCRIPTION_TAG, Note

_SHORTEST_AFTER_WORD = 15


@dataclass
class Pieces:
    """A sequence or an annotation, on one line or several."""

    label: str
    line: int = 0
    texts: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    length: int = 0

    @property
    def text(self) -> str:
        return "".join(self.texts)

    def add(self, text: str, line: int = 0) -> None:
        self.texts.append(text)
        self.lines.append(line)
        self.length += len(text)


@dataclass
class Record(Pieces):
    """A row; `label` is its name."""

    notes: list[Note] = field(default_factory=list)
    tracks: dict[str, Pieces] = field(default_factory=dict)
    # The numbers that were taken out of its lines, with offsets into the whole row.
    numbers: list[Number] = field(default_factory=list)
    # What stood apart from the residues like a word, and was read as residues all the same; each with its line.
    words: list[tuple[str, int]] = field(default_factory=list)
    began_with_one: bool = False

    def add_typed(self, text: str, line: int = 0) -> None:
        """Adds a line of sequence that may have spaces and position numbers."""
        if word := stray_word(text.split()):
            self.words.append((word, line))
        self.add_numbered(*split_numbers(text, line), line)

    def add_numbered(self, text: str, numbers: tuple[Number, ...], line: int) -> None:
        """Adds a line that `split_numbers` has taken apart."""
        # A 1 before the first residue is its number, and not the modified base with that code.
        if not self.length and text.startswith("1"):
            later = (number._replace(offset=max(number.offset - 1, 0)) for number in numbers)
            text, numbers = text[1:], (Number(1, 0, line), *later)
            self.began_with_one = True
        if numbers:
            self.numbers += [number._replace(offset=self.length + number.offset) for number in numbers]
        self.add(text, line)

    def annotate(self, tag: str, text: str, line: int) -> None:
        self.tracks.setdefault(tag, Pieces(tag, line)).add(text, line)


def stray_word(words: list[str]) -> str | None:
    """The word at either end of a line of residues that is unlike the others: in its case, or as a short first one."""
    if len(words) < 2 or len(words := [word for word in words if not word.isdecimal()]) < 2:
        return None
    first, second, last = words[0], words[1], words[-1]
    if first.isalpha() and 3 * len(first) <= len(second) >= _SHORTEST_AFTER_WORD:
        return first
    for word, others in ((first, words[1:]), (last, words[:-1])):
        is_odd = word is first or word.strip("acgtu")
        if word.isalpha() and not word.isupper() and is_odd and "".join(others).isupper():
            return word
    return None


def record_of(name: str, text: str, line: int = 0) -> Record:
    """A row on one line, which may have spaces and position numbers."""
    record = Record(name, line)
    record.add_typed(text, line)
    return record


def titled_record(title: str, line: int) -> Record:
    """An empty row, named by the title's first word and described by the rest."""
    name, *description = title.split(None, 1) or [""]
    return Record(name, line, notes=[Note(DESCRIPTION_TAG, text.strip(), line) for text in description])

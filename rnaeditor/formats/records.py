"""Rows and annotation as they stood in a file, each piece with the number of its line."""

from dataclasses import dataclass, field

from rnaeditor.formats.position_numbers import Number, split_numbers
from rnaeditor.model.alignment import DESCRIPTION_TAG, Note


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

    def add_typed(self, text: str, line: int = 0) -> None:
        """Adds a line of sequence that may have spaces and position numbers."""
        self.add_numbered(*split_numbers(text, line), line)

    def add_numbered(self, text: str, numbers: tuple[Number, ...], line: int) -> None:
        """Adds a line that `split_numbers` has taken apart."""
        # A 1 before the first residue is its number, and not the modified base with that code.
        if not self.length and text.startswith("1"):
            later = (number._replace(offset=max(number.offset - 1, 0)) for number in numbers)
            text, numbers = text[1:], (Number(1, 0, line), *later)
        if numbers:
            self.numbers += [number._replace(offset=self.length + number.offset) for number in numbers]
        self.add(text, line)

    def annotate(self, tag: str, text: str, line: int) -> None:
        self.tracks.setdefault(tag, Pieces(tag, line)).add(text, line)


def record_of(name: str, text: str, line: int = 0) -> Record:
    """A row on one line, which may have spaces and position numbers."""
    record = Record(name, line)
    record.add_typed(text, line)
    return record


def titled_record(title: str, line: int) -> Record:
    """An empty row, named by the title's first word and described by the rest."""
    name, *description = title.split(None, 1) or [""]
    return Record(name, line, notes=[Note(DESCRIPTION_TAG, text.strip(), line) for text in description])

"""What a file turned out to hold. Positions are 0-based."""

from dataclasses import dataclass, field

from rnaeditor.formats.options import READINGS, ReadOptions
from rnaeditor.formats.reactivity_profile import ReactivityProfile
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import UNPAIRED_SYMBOL
from rnaeditor.model.structure import Pairs


@dataclass(frozen=True)
class Attachment:
    """A structure, a constraint or both; or else pair probabilities, probing data or a tree."""

    pairs: Pairs | None = None
    probabilities: tuple[tuple[int, int, float], ...] | None = None
    newick: str | None = None
    # How many positions the pairs lie among.
    length: int = 0
    # The one sequence that the pairs describe, if the file says so.
    sequence: str | None = None
    # Those of the pairs that the file calls pseudoknots.
    pseudoknots: Pairs = ()
    profile: ReactivityProfile | None = None
    # The positions that a constraint holds unpaired.
    unpaired: tuple[int, ...] = ()

    @property
    def kind(self) -> str:
        if self.newick is not None:
            return "tree"
        if self.profile is not None:
            return "reactivity profile"
        if self.unpaired and self.pairs is None:
            return "constraint"
        return "structure" if self.pairs is not None else "dot plot"


def unpaired_in(constraint: str) -> tuple[int, ...]:
    """The positions that a constraint line holds unpaired."""
    return tuple(place for place, symbol in enumerate(constraint) if symbol == UNPAIRED_SYMBOL)


@dataclass
class Contents:
    """What a file holds. One with a single sequence and its pairs has both an alignment and an attachment."""

    format: str
    alignments: list[Alignment] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    attachment: Attachment | None = None
    # Set when gapped sequences differ in length. They are read as unaligned; who needs an alignment raises this.
    ragged: RnaEditorError | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    # The file's extension in lower case, which only decides where the content leaves a doubt.
    extension: str = ""
    # The file's name without its folder and extension.
    stem: str = ""
    # The formats that the notices offer as another reading, and whether the text's encoding was only a guess.
    other_formats: list[str] = field(default_factory=list)
    encoding_guessed: bool = False
    _noticed: set[str] = field(default_factory=set, repr=False)

    @property
    def notices_by_doubt(self) -> list[str]:
        """The notices, and first those that offer another reading."""
        offers = [self.options.advice.encoding, *map(self.other_reading, self.other_formats)]
        return sorted(self.notices, key=lambda notice: not any(offer in notice for offer in offers))

    def notice(self, text: str, line: int | None = None) -> None:
        self.notices.append(f"Line {line}: {text}" if line else text)

    def notice_once(self, text: str, line: int | None = None, *, kind: str | None = None) -> None:
        """A notice for something that may be so in every row. Only the first of a kind, or of a text, is given."""
        if (kind or text) not in self._noticed:
            self._noticed.add(kind or text)
            self.notice(text, line)

    def other_reading(self, format: str) -> str:
        """Offers this format, and returns the words that tell the user how to ask for it."""
        if format not in self.other_formats:
            self.other_formats.append(format)
        return self.options.advice.format.format(name=format, label=READINGS[format])

    def require_attachment(self) -> Attachment:
        if self.attachment is None:
            cause = "This is not one structure, dot plot or tree, nor probing data, so it cannot be attached."
            raise RnaEditorError(cause)
        return self.attachment

    def require_alignments(self, source: str) -> list[Alignment]:
        if self.attachment and not self.alignments:
            cause = f"This file holds only a {self.attachment.kind}, and no sequences. Attach it to an alignment."
            raise RnaEditorError(cause, source=source)
        return self.alignments

"""What a file turned out to hold. Positions are 0-based."""

from dataclasses import dataclass, field

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.structure import Pairs


@dataclass(frozen=True)
class Attachment:
    """A structure, pair probabilities or a tree: exactly one of the three."""

    pairs: Pairs | None = None
    probabilities: tuple[tuple[int, int, float], ...] | None = None
    newick: str | None = None
    # How many positions the pairs lie among.
    length: int = 0
    # The one sequence that the pairs describe, if the file says so.
    sequence: str | None = None
    # Those of the pairs that the file calls pseudoknots.
    pseudoknots: Pairs = ()

    @property
    def kind(self) -> str:
        if self.newick is not None:
            return "tree"
        return "structure" if self.pairs is not None else "dot plot"


@dataclass
class Contents:
    """What a file holds. One with a single sequence and its pairs has both an alignment and an attachment."""

    format: str
    alignments: list[Alignment] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    attachment: Attachment | None = None
    # Set when gapped sequences differ in length. They are read as unaligned; who needs an alignment raises this.
    ragged: RnaEditorError | None = None

    def notice(self, text: str, line: int | None = None) -> None:
        self.notices.append(f"Line {line}: {text}" if line else text)

    def require_alignments(self, source: str) -> list[Alignment]:
        if self.attachment and not self.alignments:
            cause = f"This file holds only a {self.attachment.kind}, and no sequences. Attach it to an alignment."
            raise RnaEditorError(cause, source=source)
        return self.alignments

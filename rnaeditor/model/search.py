"""Finding motifs written in IUPAC codes, whatever gaps lie within them."""

import re

from rnaeditor.model.alignment import Row
from rnaeditor.model.alphabet import IUPAC, without_gaps


class Motif:
    """An ambiguous residue matches only a code that stands for all its bases, so the code N finds any."""

    def __init__(self, codes: str) -> None:
        self.length = len(codes)
        self._pattern = re.compile(f"(?={''.join(map(_letters_for, codes.upper()))})", re.IGNORECASE)

    @classmethod
    def parse(cls, text: str) -> "Motif | None":
        """None if the text is no motif. Spaces and gaps in it are ignored."""
        codes = without_gaps("".join(text.split())).upper()
        return cls(codes) if codes and set(codes) <= set(IUPAC) else None

    def starts(self, row: Row) -> list[int]:
        """The residue position of each match. Matches may overlap."""
        return [found.start() for found in self._pattern.finditer(row.residues)]


def _letters_for(code: str) -> str:
    if code == "N":
        return "."
    return f"[{''.join(letter for letter, bases in IUPAC.items() if set(bases) <= set(IUPAC[code]))}]"

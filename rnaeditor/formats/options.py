"""What the user can say about a file that does not say it itself."""

from dataclasses import dataclass

from rnaeditor.model.probing import Reagent


@dataclass(frozen=True)
class Advice:
    """How a notice tells the user to ask for another reading, in the terms of the interface at hand."""

    # Takes the format's `name` and `label`.
    format: str = "pass format={name!r}"
    encoding: str = "pass its encoding, as in encoding='cp1251'"


@dataclass(frozen=True)
class ReadOptions:
    """A format's name and a text encoding, each None if the content is to decide."""

    format: str | None = None
    encoding: str | None = None
    advice: Advice = Advice()
    # What probing data were measured with.
    reagent: Reagent | None = None
    # Set where one encoding is named for several files, of which some may be our own.
    keeps_utf8: bool = False


# The labels of the formats that notices offer as another reading.
READINGS = {
    "fasta": "FASTA",
    "a2m": "A2M",
    "lines": "One sequence a line",
    "sequence": "One wrapped sequence",
    "table": "Table of names and sequences",
    "modomics": "FASTA with MODOMICS codes",
}

"""Typing over residues, which only the mode of that name allows."""

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.alphabet import GAPS
from rnaeditor.model.edits import residues
from rnaeditor.ui.document.document import Document
from rnaeditor.ui.document.selection import Cell, Selection


def type_letter(document: Document, letter: str) -> None:
    """At the cursor, which moves on. The letter takes the case of its row, unless that is mixed."""
    row, column = document.cursor
    old = document.alignment.rows[row]
    letter = letter.upper() if old.residues.isupper() else letter.lower() if old.residues.islower() else letter

    def typed(alignment: Alignment) -> Alignment:
        return residues.type_letter(alignment, row, column, letter)

    following = Cell(row, document.display.collapsed.stepped(column, 1))
    if old.text[column] == letter or (letter in GAPS and old.text[column] in GAPS):
        document.set_cursor(following)
    else:
        document.edit("Type residue", typed, changes_residues=True, cursor=following, selection=Selection())
    document.reveal(document.cursor)


def erase(document: Document, cell: Cell) -> None:
    """A gap takes the residue's place."""
    document.edit(
        "Erase residue",
        lambda alignment: residues.type_letter(alignment, *cell, GAPS[0]),
        changes_residues=True,
        cursor=cell,
    )

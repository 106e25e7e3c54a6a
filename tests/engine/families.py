"""Small synthetic families of two hairpins, whose true alignment is known."""

import numpy as np

from rnaeditor.model.alignment import Alignment, Note, Row, Track
from rnaeditor.model.alphabet import CANONICAL_PAIRS
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.marks import with_structure

SHAPE = "...((((((.......)))))).....(((((((......)))))))...."
PAIRS = tuple([(3 + k, 21 - k) for k in range(6)] + [(27 + k, 46 - k) for k in range(7)])


def family(seed, rows=6, change=0.2, annotated=False):
    random = np.random.default_rng(seed)

    def mutated(letters, share):
        letters = [random.choice(list("AAACU")) if random.random() < share else letter for letter in letters]
        for i, j in PAIRS:
            if random.random() < share or letters[i] + letters[j] not in CANONICAL_PAIRS:
                letters[i], letters[j] = random.choice(["GC", "CG", "GC", "CG", "AU", "UA"])
        return letters

    ancestor, made = mutated(["A"] * len(SHAPE), 1), []
    for number in range(rows):
        letters = zip(mutated(ancestor, change), SHAPE, strict=True)
        text = "".join("-" if mark == "." and random.random() < change / 2 else letter for letter, mark in letters)
        # An echo of each residue shows whether annotation has followed it.
        tracks = (Track("echo", text.lower().replace("-", ".")),) if annotated else ()
        made.append(Row(f"row{number}", text, (Note("DE", f"number {number}"),) * annotated, tracks))
    alignment = Alignment(tuple(made), (Track("RF", "x" * len(SHAPE)),) * annotated, (Note("ID", "toy"),) * annotated)
    return keep_columns(with_structure(alignment, PAIRS), filled_columns(made))


def unaligned(alignment):
    return Alignment.from_sequences({row.name: row.residues for row in alignment.rows})


def mutual(alignment, rows):
    """These rows' texts, without the columns that they leave empty."""
    columns = zip(*(alignment.rows[number].text for number in rows), strict=True)
    return [column for column in columns if set(column) - set("-._~")]

"""A small family with a pseudoknot, and genomes in which its members are planted at known places."""

import random

from rnaeditor.model.edits.residues import reverse_complemented
from tests.formats.helpers import read

# So short, and with one hairpin, so that Infernal calibrates it in a moment.
STRUCTURE = "<<<<<<<...AAA...>>>>>>>.....aaa"
LOOP, TAIL = "GAUCCGAUC", "AUACACGG"
SHORTEST_CALIBRATION = 0.01


def member(stem):
    return stem + LOOP + reverse_complemented(stem + "U")[1:] + TAIL


SEEDS = {"a": member("GGCAUCG"), "b": member("GGCAUGG"), "c": member("GCCAUCG"), "d": member("GGCACCG")}
GENES = [member(stem) for stem in ("GGCUUCG", "GGGAUCG", "CGCAUCG", "GGCAUCC")]


def seed_text(rows=SEEDS):
    lines = "".join(f"{name} {text}\n" for name, text in rows.items())
    return f"# STOCKHOLM 1.0\n{lines}#=GC SS_cons {STRUCTURE}\n//\n"


def seed(rows=SEEDS):
    return read(seed_text(rows))


def random_bases(length, seed=0):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def planted(length, genes, name="chr", seed=0):
    """`genes` has (start from 0, residues, strand). Returns the FASTA record, and each gene by its row's name."""
    text, names = random_bases(length, seed), {}
    for start, gene, strand in genes:
        letters = (gene if strand == "+" else reverse_complemented(gene)).replace("U", "T")
        text = text[:start] + letters + text[start + len(gene) :]
        first, last = (start + 1, start + len(gene))[:: 1 if strand == "+" else -1]
        names[f"{name}/{first}-{last}"] = gene
    return f">{name} a test genome\n" + "".join(text[at : at + 70] + "\n" for at in range(0, length, 70)), names


def small_genome(path):
    """Writes one with the four GENES, on alternate strands."""
    text, names = planted(6000, [(500 + 1200 * n, gene, "+-"[n % 2]) for n, gene in enumerate(GENES)])
    path.write_text(text)
    return names


def residues(alignment):
    return {row.name: row.residues for row in alignment.rows}

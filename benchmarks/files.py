"""Reading and writing: the time at 10,000 rows by 2,000 columns, how it grows, and Biopython's beside it.

python -m benchmarks.files [--rows N] [--columns N]
"""

import argparse
import gzip
import io
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from Bio import AlignIO

from benchmarks.tables import table_head, table_row
from rnaeditor import formats
from rnaeditor.formats.decoding import MOST_BYTES
from rnaeditor.model.alignment import Alignment, Note, Row, Track
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import with_structure

BIOPYTHON_NAMES = {
    "stockholm": "stockholm",
    "fasta": "fasta",
    "clustal": "clustal",
    "phylip": "phylip-relaxed",
    "nexus": "nexus",
}


def random_alignment(rows: int, columns: int) -> Alignment:
    letters = np.random.default_rng(0).choice(np.frombuffer(b"ACGU-", np.uint8), (rows, columns))
    made = (
        Row(f"row{number}/1-{columns}", text.tobytes().decode(), (Note("DE", "a description"),))
        for number, text in enumerate(letters)
    )
    hairpins = [(start + k, start + 19 - k) for start in range(0, columns - 19, 20) for k in range(7)]
    return with_structure(Alignment(tuple(made)), hairpins)


def with_confidence_lines(alignment: Alignment) -> Alignment:
    tracks = (Track("PP", "9" * alignment.width),)
    return replace(alignment, rows=tuple(replace(row, tracks=tracks) for row in alignment.rows))


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def write_and_read(alignment: Alignment, format: str) -> tuple[float, float]:
    data = formats.render(alignment, format)[0].encode()
    return seconds(lambda: formats.render(alignment, format)), seconds(lambda: formats.load(data, "benchmark"))


def report(label: str, format: str, alignment: Alignment) -> None:
    tenth = replace(alignment, rows=alignment.rows[: len(alignment.rows) // 10])
    writing, reading = write_and_read(alignment, format)
    growth = (writing + reading) / sum(write_and_read(tenth, format))
    text = formats.render(alignment, format)[0]
    theirs = seconds(lambda: AlignIO.read(io.StringIO(text), BIOPYTHON_NAMES[format]))
    table_row(label, f"{writing:.2f}", f"{reading:.2f}", f"{growth:.1f}", f"{reading / theirs:.2f}")


def refusal_seconds() -> float:
    bomb = gzip.compress(b"A" * (MOST_BYTES // 100)) * 200

    def refuse() -> None:
        with suppress(RnaEditorError):
            formats.load(bomb, "benchmark")
            raise AssertionError("a file of twice the limit was accepted")

    return seconds(refuse)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--columns", type=int, default=2_000)
    options = parser.parse_args()
    alignment = random_alignment(options.rows, options.columns)
    print(f"{options.rows:,} rows by {options.columns:,} columns, in seconds of CPU:")
    table_head("format", "write", "read", "growth over a tenth of the rows", "read / Biopython")
    for format in BIOPYTHON_NAMES:
        report(format, format, alignment)
    report("stockholm with PP", "stockholm", with_confidence_lines(alignment))
    print(f"\nA gzip file of many members and twice the size limit is refused in {refusal_seconds():.2f} s.")


if __name__ == "__main__":
    main()

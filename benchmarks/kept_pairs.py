"""Whether adding, realigning and suggestions keep the pairs of a pseudoknot as they keep those of a nested helix."""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import rnaeditor
from benchmarks.pseudoknots import drawn_rows
from benchmarks.reference import load_cases
from benchmarks.tables import table_head, table_row
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.alphabet import CAN_PAIR, encode
from rnaeditor.model.structure import Pair, Pairs, moved, without

_ROWS, _MOVED = 24, 4


def formed(row: Row, pairs: Pairs) -> set[Pair]:
    """The canonical pairs of residues that these pairs of columns give the row."""
    codes = encode(row.residues)
    return {(i, j) for i, j in moved(pairs, row.positions) if CAN_PAIR[codes[i], codes[j]]}


def redone(reference: Alignment) -> Iterator[tuple[str, Alignment]]:
    """The last rows are placed anew in each way."""
    rest, last = reference.rows[:-_MOVED], reference.rows[-_MOVED:]
    yield "add", rnaeditor.add(replace(reference, rows=rest), {row.name: row.residues for row in last})
    yield "realign these rows", rnaeditor.realign(reference, [row.name for row in last])
    yield "refine all", rnaeditor.realign(reference)
    fixed = reference
    for fix in rnaeditor.check(reference).suggestions:
        fixed = fix.apply(fixed)
    yield "accept every suggestion", fixed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=Path, help="Stockholm, one whole seed a record")
    random, kept = np.random.default_rng(0), defaultdict(list)
    for case in load_cases(parser.parse_args().seeds):
        if not case.reference.pseudoknots or np.median([len(row.residues) for row in case.reference.rows]) > 300:
            continue
        reference = drawn_rows(case.reference, _ROWS, random)
        kinds = without(reference.structure or (), reference.pseudoknots), reference.pseudoknots
        for job, result in redone(reference):
            for kind, pairs in enumerate(kinds):
                for old, new in zip(reference.rows[-_MOVED:], result.rows[-_MOVED:], strict=True):
                    now = formed(new, result.structure or ())
                    kept[job, kind] += [pair in now for pair in formed(old, pairs)]
    table_head("job", "nested pairs kept", "pseudoknot pairs kept")
    for job in dict.fromkeys(job for job, _ in kept):
        table_row(job, *(f"{np.mean(kept[job, kind]):.1%} of {len(kept[job, kind]):,}" for kind in (0, 1)))


if __name__ == "__main__":
    main()

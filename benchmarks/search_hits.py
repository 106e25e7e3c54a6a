"""How well rows on the other strand are found, what that costs, and how well trimming finds the core.

Each SET is a reference set, such as rfam-test.sto; docs/benchmarks.md says where they are from.
"""

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import rnaeditor
from benchmarks.as_found import as_found
from benchmarks.reference import load_cases
from benchmarks.tables import table_head, table_row
from rnaeditor.engine.runtime.cache import clear_caches
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.edits.residues import reverse_complemented

_KINDS = ("clean", "flanks", "fragments", "all")
_TIMED_CASES = 12
_TRIMMED_ROWS = 10


def sequences(alignment: Alignment) -> dict[str, str]:
    """In capitals, since case would give the added residues away."""
    return {row.name: row.residues.upper() for row in alignment.rows}


def seconds(function: Callable[..., object], inputs: Sequence[dict[str, str]]) -> float:
    function(inputs[0])  # so that loading the kernels is not counted
    clear_caches()
    started = time.process_time()
    for each in inputs:
        function(each)
    return time.process_time() - started


def strands(sets: dict[str, list[Alignment]]) -> None:
    table_head("set", "rows", "right, after a fifth were reversed", "turned, of untouched rows", "share of `align`")
    for name, references in sets.items():
        for kind in _KINDS:
            random, wrong, turned = np.random.default_rng(0), 0, 0
            cases = [sequences(as_found(reference, kind, random)) for reference in references]
            for rows in cases:
                chosen = set(random.choice(list(rows), len(rows) // 5, replace=False))
                mixed = {row: reverse_complemented(text) if row in chosen else text for row, text in rows.items()}
                wrong += len(chosen.symmetric_difference(rnaeditor.reversed_rows(mixed)))
                turned += len(rnaeditor.reversed_rows(rows))
            share, count = "", sum(map(len, cases))
            if kind == "clean":
                timed = cases[:: -(-len(cases) // _TIMED_CASES)]
                whole = seconds(lambda rows: rnaeditor.align(rows, notify=len), timed)
                share = f"{seconds(rnaeditor.reversed_rows, timed) / whole:.1%}"
            table_row(name, kind, f"{1 - wrong / count:.1%}", f"{turned} of {count:,}", share)


def trimmed_counts(found: Alignment, result: Alignment) -> np.ndarray:
    """For the rows of `found`: flank residues removed, all of them, core residues kept, and all of them."""
    counts = np.zeros(4, int)
    for row, after in zip(found.rows, result.rows[-len(found.rows) :], strict=True):
        first, last = map(int, after.name.rsplit("/", 1)[1].split("-"))
        own = np.flatnonzero([letter.isupper() for letter in row.residues])
        kept, inside = np.zeros((2, len(row.residues)), bool)
        kept[first - 1 : last] = inside[own[0] : own[-1] + 1] = True
        counts += (~kept & ~inside).sum(), (~inside).sum(), kept[own].sum(), len(own)
    return counts


def trimming(sets: dict[str, list[Alignment]]) -> None:
    def named(alignment: Alignment) -> dict[str, str]:
        return {f"{name}/1-{len(text)}": text for name, text in sequences(alignment).items()}

    def part(alignment: Alignment, rows: slice) -> Alignment:
        return keep_columns(replace(alignment, rows=alignment.rows[rows]), filled_columns(alignment.rows[rows]))

    table_head("set", "rows", "command", "flank removed", "core kept")
    for name, references in sets.items():
        for kind in ("clean", "flanks", "all"):
            random, counts = np.random.default_rng(0), {}
            for reference in references:
                found = as_found(part(reference, slice(_TRIMMED_ROWS)), kind, random)
                results = {"align": rnaeditor.align(named(found), trim=True, notify=len)}
                if len(reference.rows) > _TRIMMED_ROWS:
                    seed = part(reference, slice(_TRIMMED_ROWS, None))
                    results["add"] = rnaeditor.add(seed, named(found), trim=True, notify=len)
                for command, result in results.items():
                    counts[command] = counts.get(command, 0) + trimmed_counts(found, result)
            for command, (removed, flank, kept, core) in counts.items():
                table_row(
                    name, kind, f"`{command} --trim`", f"{removed / flank:.1%}" if flank else "", f"{kept / core:.1%}"
                )


PARTS = {part.__name__: part for part in (strands, trimming)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", type=Path, nargs="+", metavar="SET")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    loaded = {path.stem: [case.reference for case in load_cases(path)] for path in options.sets}
    for part_name in options.parts:
        PARTS[part_name](loaded)

"""The result of `covariation`, in words and as JSON. Columns count from 1."""

import json
from collections.abc import Sequence

from rnaeditor.cli.console import printable
from rnaeditor.engine.covariation.results import (
    CovariationReport,
    HelixTest,
    PairTest,
    format_evalue,
    helix_support,
    support_of,
    totals_in_words,
)


def as_json(report: CovariationReport) -> str:
    totals = ("rows", "tested_columns", "observed", "observed_one_set", "low_power", "cautions")
    value = {name: getattr(report, name) for name in totals} | {
        "expected": _rounded(report.expected),
        "helices": [
            {
                "name": helix.name,
                "pairs": [[i + 1, j + 1] for i, j in helix.pairs],
                "pseudoknot": helix.pseudoknot,
                "significant": helix.significant,
                "expected": _rounded(helix.expected),
                "broken": helix.broken,
                "evalue": _rounded(helix.evalue),
                "power": _rounded(helix.power),
            }
            for helix in report.helices
        ],
        "pairs": [
            {
                "left": pair.left + 1,
                "right": pair.right + 1,
                "score": _rounded(pair.score),
                "evalue": _rounded(pair.evalue),
                "evalue_given": _rounded(pair.evalue_given),
                "in_structure": pair.in_structure,
                "substitutions": pair.substitutions,
                "power": _rounded(pair.power),
            }
            for pair in report.pairs
        ],
    }
    return json.dumps(value, indent=2, ensure_ascii=False) + "\n"


def in_words(report: CovariationReport) -> str:
    given = sum(pair.in_structure for pair in report.pairs)
    size = f"Rows: {report.rows:,}. Tested columns: {report.tested_columns:,}. Pairs of SS_cons: {given:,}."
    summary = size, totals_in_words(report)
    helices = _table(
        ("helix", "columns", "pairs", "significant", "expected", "broken", "E-value", "support"),
        [_helix_cells(helix, report) for helix in report.helices],
    )
    pairs = _table(
        ("left", "right", "in SS_cons", "score", "E one-set", "E two-set", "substitutions", "power", "support"),
        [_pair_cells(pair) for pair in report.pairs if pair.significant],
    )
    return printable("\n\n".join("\n".join(part) for part in (summary, report.cautions, helices, pairs) if part)) + "\n"


def _helix_cells(helix: HelixTest, report: CovariationReport) -> tuple[object, ...]:
    (i, j), (k, m) = helix.pairs[0], helix.pairs[-1]
    counts = len(helix.pairs), helix.significant, f"{helix.expected:.1f}", helix.broken
    columns = f"{i + 1}-{k + 1}:{m + 1}-{j + 1}"
    return helix.name, columns, *counts, format_evalue(helix.evalue), helix_support(helix, report).label


def _pair_cells(pair: PairTest) -> tuple[object, ...]:
    place = pair.left + 1, pair.right + 1, "yes" if pair.in_structure else "no"
    evalues = format_evalue(pair.evalue), format_evalue(pair.evalue_given)
    return *place, f"{pair.score:.1f}", *evalues, pair.substitutions, f"{pair.power:.2f}", support_of(pair).label


def _table(titles: Sequence[str], rows: Sequence[Sequence[object]]) -> list[str]:
    lines = [list(map(str, row)) for row in (titles, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines] if rows else []


def _rounded(value: float | None) -> float | None:
    """To six digits, since an E-value may be very small."""
    return None if value is None else float(f"{value:.6g}")

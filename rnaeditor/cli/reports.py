"""The results of `check` and `compare`, in words and as JSON. Columns count from 1, with both ends included."""

import json
import math
from dataclasses import asdict
from itertools import groupby
from typing import TYPE_CHECKING, Any

from rnaeditor.cli.console import printable

if TYPE_CHECKING:
    from rnaeditor.api.comparing import Comparison
    from rnaeditor.engine.review.findings import Report


def check_as_json(report: "Report") -> str:
    return _json(
        {
            "statistics": {name: _rounded(value) for name, value in report.statistics.items()},
            "problems": report.problems,
            "suggestions": [
                {
                    "row": fix.row,
                    "start": fix.start + 1,
                    "end": fix.stop,
                    "gain": _rounded(fix.gain),
                    "description": fix.description,
                }
                for fix in report.suggestions
            ],
            "suspects": [{"row": row.row, "kind": row.kind, "description": row.description} for row in report.suspects],
            "extensions": [
                {"pairs": [[i + 1, j + 1] for i, j in helix.pairs], "description": helix.description}
                for helix in report.extensions
            ],
            "helix_changes": [
                {
                    "kind": change.kind,
                    "added": [[i + 1, j + 1] for i, j in change.added],
                    "removed": [[i + 1, j + 1] for i, j in change.removed],
                    "description": change.description,
                }
                for change in report.helix_changes
            ],
        }
    )


def check_in_words(report: "Report") -> str:
    labels = {"covarying_pairs": "pairs with a compensatory change"}
    figures = {labels.get(name, name.replace("_", " ")): value for name, value in report.statistics.items()}
    margin = max(map(len, figures), default=0)
    sections = {
        "Statistics": [f"{label:<{margin}}  {_figure(value)}" for label, value in figures.items()],
        "Problems": list(report.problems),
        "Suggested fixes, best first": [
            f"{fix.row}, columns {fix.start + 1}-{fix.stop}: {fix.description} (gain {fix.gain:.1f})"
            for fix in report.suggestions
        ],
        "Suspect rows": [
            f"{row}: {'; '.join(suspect.description for suspect in reasons)}"
            for row, reasons in groupby(report.suspects, key=lambda suspect: suspect.row)
        ],
        "Helices that could be extended": [extension.description for extension in report.extensions],
        "Helices to add or to remove": [f"{change.kind}: {change.description}" for change in report.helix_changes],
    }
    parts = ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
    if not any(list(sections.values())[1:]):
        broken = report.statistics.get("broken_pairs", 0)
        remark = f" No shift of residues that would mend a broken pair ({broken:.0f} in all) is a clear gain."
        parts.append("Nothing to fix was found." + remark * bool(broken))
    return printable("\n\n".join(parts)) + "\n"


def scores_as_json(scores: "Comparison") -> str:
    return _json({name: _rounded(value) for name, value in asdict(scores).items()})


def scores_in_words(scores: "Comparison") -> str:
    return "".join(f"{name.upper()}\t{'-' if x is None else f'{x:.4f}'}\n" for name, x in asdict(scores).items())


def _figure(value: float) -> str:
    return f"{value:.0f}" if float(value).is_integer() else f"{value:.3f}"


def _rounded(value: float | None) -> float | None:
    """JSON has no NaN."""
    if value is None or not math.isfinite(value):
        return None
    return value if isinstance(value, int) else round(float(value), 4)


def _json(value: dict[str, Any]) -> str:
    return json.dumps(value, indent=2, ensure_ascii=False) + "\n"

"""What the structure panel says of the base under the mouse."""

from rnaeditor.engine.covariation.results import CovariationReport, format_evalue, support_of
from rnaeditor.engine.drawing.outline import Outline
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alphabet import BASES, GAP, UNKNOWN
from rnaeditor.model.structure import Pair


def describe_column(outline: Outline, counts: ColumnCounts, column: int, *, weighted: bool) -> str:
    """By the same shares as the drawing's symbols, which weigh the rows only in R2R's style."""
    if weighted:
        shares = outline.conservation.shares[column]
        base = int(shares[:UNKNOWN].argmax())
        share, gaps = shares[base], shares[GAP]
    else:
        base, share, gaps = counts.commonest[column], counts.conservation[column], 1 - counts.occupancy[column]
    commonest = f"{BASES[base]} in {share:.0%} of {'weighted ' * weighted}rows" if share else "no A, C, G or U"
    return f"Column {column + 1}: {commonest}, a gap in {gaps:.0%}"


def describe_pair(pair: Pair, counts: ColumnCounts, report: CovariationReport | None) -> str:
    number, test = counts.pairs.index(pair), report.by_pair.get(pair) if report else None
    said = f"Pair {pair[0] + 1}·{pair[1] + 1}: {counts.paired_rows[number]} pair, {counts.broken_rows[number]} do not"
    if test is None:
        return said
    evalue = "" if test.evalue is None else f", E = {format_evalue(test.evalue)}"
    return f"{said}; {support_of(test).label}{evalue}"


def describe_predicted_pair(pair: Pair, probability: float, counts: ColumnCounts) -> str:
    news = "in SS_cons too" if pair in counts.pairs else "new"
    return f"Pair {pair[0] + 1}·{pair[1] + 1}: p = {probability:.2f}, {news}"

"""Structural RNA alignment. The names in `__all__` are the public API; every submodule is private."""

from rnaeditor.api.adding import add
from rnaeditor.api.aligning import align, realign
from rnaeditor.api.anchoring import anchor
from rnaeditor.api.checking import check
from rnaeditor.api.clustering import Clustering, cluster
from rnaeditor.api.comparing import Comparison, compare
from rnaeditor.api.covarying import covariation
from rnaeditor.api.evidence import attach, hold_unpaired, reactivities, remove_probing
from rnaeditor.api.extending import extend
from rnaeditor.api.files import read, read_all, write
from rnaeditor.api.predicting import Consensus, confidence, consensus, fold
from rnaeditor.api.searching import SearchResult, search
from rnaeditor.api.strands import reversed_rows
from rnaeditor.api.trimming import trim
from rnaeditor.engine.covariation.results import CovariationReport, HelixTest, PairTest
from rnaeditor.engine.review.findings import Extension, HelixChange, Report, Suggestion, Suspect
from rnaeditor.engine.search.hits import Hit
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.errors import Cancelled, RnaEditorError

__version__ = "1.0.0"
__all__ = [
    "Alignment",
    "Cancelled",
    "Clustering",
    "Comparison",
    "Consensus",
    "CovariationReport",
    "Extension",
    "HelixChange",
    "HelixTest",
    "Hit",
    "PairTest",
    "Report",
    "RnaEditorError",
    "Row",
    "SearchResult",
    "Suggestion",
    "Suspect",
    "add",
    "align",
    "anchor",
    "attach",
    "check",
    "cluster",
    "compare",
    "confidence",
    "consensus",
    "covariation",
    "extend",
    "fold",
    "hold_unpaired",
    "reactivities",
    "read",
    "read_all",
    "realign",
    "remove_probing",
    "reversed_rows",
    "search",
    "trim",
    "write",
]

"""The options of the STRAL paper, with its defaults."""

from dataclasses import dataclass

from rnaeditor.engine.settings import Parameters, parameter, threshold_parameter


@dataclass(frozen=True)
class StralParameters(Parameters):
    alpha: float = parameter(7.0, "Alpha", "The weight of structure against sequence; 0 is sequence alone.", high=100)
    gap_open: float = parameter(8.0, "Gap opening", "The cost of starting a gap.", high=100)
    gap_extend: float = parameter(0.5, "Gap extension", "The cost of each position in a gap.", high=20, step=0.1)
    free_ends: bool = parameter(True, "Free end gaps", "Overhanging ends cost nothing.")
    score: str = parameter(
        "everywhere",
        "Letters count",
        "Where the bases count. everywhere: in helices and loops alike. "
        "loops: as far as both bases are unpaired, the paper's first equation. "
        "nowhere: PMmulti's string score, which compares the three pairing probabilities alone, times alpha.",
        choices=("everywhere", "loops", "nowhere"),
    )
    matrix: str = parameter(
        "ribosum",
        "Substitution matrix",
        "RIBOSUM85-60, or Gotoh's matrix, which suits very similar sequences.",
        choices=("ribosum", "gotoh"),
    )
    tree: str = parameter(
        "upgma",
        "Guide tree",
        "How the order of joining is found: average linkage, or one of three kinds of neighbour joining.",
        choices=("upgma", "nj", "bionj", "weighbor"),
    )
    midpoint: bool = parameter(
        False, "Root at midpoint", "Root a neighbour-joining tree between its farthest leaves, not at its last join."
    )
    threshold: float = threshold_parameter()

"""The options of PMcomp and PMmulti. The papers give few values: training/tune_methods.py chose these."""

from dataclasses import dataclass

from rnaeditor.engine.settings import Parameters, parameter

# The first paper's own setting.
STRUCTURE_ONLY = {"base_weight": 0.0, "pair_weight": 0.0, "gap": 3.0}


@dataclass(frozen=True)
class PmcompParameters(Parameters):
    """What PMmulti and FoldalignM have in common."""

    gap: float = parameter(12.0, "Gap cost", "The cost of each position in a gap.", low=0.01, high=50, step=0.5)
    base_weight: float = parameter(
        4.0, "Weight of bases", "How much the letters of unpaired bases count; 0 ignores them.", high=20, step=0.5
    )
    pair_weight: float = parameter(
        3.0, "Weight of paired bases", "How much the letters of base pairs count; 0 ignores them.", high=20, step=0.5
    )
    min_probability: float = parameter(
        0.01,
        "Least pair probability",
        "Less likely pairs are ignored, and a pair scores the logarithm of its probability over this. Lower is slower.",
        low=0.0001,
        high=0.99,
        step=0.01,
    )
    delta: int = parameter(
        60,
        "Span limit",
        "How much the widths of two matched base pairs may differ; 0 for no limit. Lower is faster.",
        high=20_000,
        step=10,
    )
    absent_probability: float = parameter(
        0.001,
        "Probability of a missing pair",
        "What a gap or a very unlikely pair in one row counts as in a group's geometric mean. "
        "With 0, as in the papers, one such row removes the pair.",
        high=0.1,
        step=0.001,
    )
    tree_scores: str = parameter(
        "string",
        "Guide tree from",
        "string: quick alignments of pairing profiles. sankoff: full alignments of all pairs of sequences.",
        choices=("string", "sankoff"),
    )

    @property
    def compares_all_pairs(self) -> bool:
        return self.tree_scores == "sankoff"


@dataclass(frozen=True)
class PmmultiParameters(PmcompParameters):
    threshold: float = parameter(
        0.05,
        "Consensus threshold",
        "The geometric mean of the rows' probabilities that a pair needs to enter the consensus structure.",
        low=0.0001,
        high=0.99,
        step=0.01,
    )

"""The options that FoldalignM adds to PMcomp's."""

from dataclasses import dataclass

from rnaeditor.engine.methods.pmmulti.parameters import PmcompParameters
from rnaeditor.engine.settings import parameter


@dataclass(frozen=True)
class FoldalignmParameters(PmcompParameters):
    pairs_from: str = parameter(
        "mccaskill",
        "Pair probabilities from",
        "mccaskill: each sequence's own folding. pairwise: how often a pair is matched in structural alignments with "
        "all other sequences, whose scores then give the guide tree too; slower.",
        choices=("mccaskill", "pairwise"),
    )
    final_pass: bool = parameter(True, "Final pass", "Align every row again to the pairs that many rows share.")
    threshold: float = parameter(
        0.4,
        "Consensus threshold",
        "The share of rows that must have a pair for it to enter the final pass and the consensus structure.",
        low=0.01,
        high=0.99,
        step=0.05,
    )

    @property
    def compares_all_pairs(self) -> bool:
        return self.pairs_from == "pairwise" or super().compares_all_pairs

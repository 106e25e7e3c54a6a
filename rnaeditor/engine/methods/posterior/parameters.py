"""The user's settings, which act on the learned model."""

from dataclasses import dataclass

from rnaeditor.engine.settings import Parameters, parameter, threshold_parameter


@dataclass(frozen=True)
class PosteriorParameters(Parameters):
    structure_weight: float = parameter(
        1.0, "Weight of structure", "How much pairing counts against letters: 1 as trained, 0 none.", high=3, step=0.1
    )
    gap_open: float = parameter(
        0.0,
        "Extra gap opening",
        "Added to the trained cost of a gap. Higher gives fewer gaps.",
        low=-3,
        high=10,
        step=0.5,
    )
    gap_extend: float = parameter(
        0.0,
        "Extra gap extension",
        "Added to the trained cost of each position in a gap. Higher gives shorter gaps.",
        low=-0.5,
        high=3,
        step=0.1,
    )
    free_ends: bool = parameter(
        True, "Free end gaps", "Overhanging ends cost less than gaps inside, as fragments need."
    )
    refinement: int = parameter(1, "Refinement passes", "How often the finished alignment is gone over again.", high=10)
    threshold: float = threshold_parameter()

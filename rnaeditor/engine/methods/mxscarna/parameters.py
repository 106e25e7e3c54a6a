"""The options of MXSCARNA, with its defaults but for two that training/tune_methods.py chose."""

from dataclasses import dataclass

from rnaeditor.engine.settings import Parameters, parameter

AS_PUBLISHED = {"min_posterior": 0.0, "pair_preference": 6.0}


@dataclass(frozen=True)
class MxscarnaParameters(Parameters):
    stem_length: int = parameter(
        2, "Stem fragment", "The number of stacked pairs in the shortest stem that is matched.", low=1, high=10
    )
    min_probability: float = parameter(
        0.01, "Least pair probability", "Less likely pairs belong to no stem.", low=0.0001, high=0.99, step=0.01
    )
    min_posterior: float = parameter(
        0.1,
        "Least match probability",
        "Columns that are less likely to match, by their letters, add nothing to a stem. Lower trusts structure more.",
        high=1,
        step=0.01,
    )
    consistency: int = parameter(
        2, "Consistency rounds", "How often the matches of two sequences are revised through the others.", low=1, high=5
    )
    pair_preference: float = parameter(
        1.0,
        "Preference for pairs",
        "How much a pair counts in the consensus structure against unpaired bases. Higher gives more pairs.",
        low=0.1,
        high=100,
        step=0.5,
    )

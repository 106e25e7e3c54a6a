"""The arrays that the algorithms exchange: pair probabilities, sparse and banded matrices, and aligned groups."""

"""The parts that a base pair can play in the loops on its two sides. Each has a column in an array of factors."""

import numpy as np

# It closes one of the small loops whose energies are tabulated whole, with so many unpaired bases [left, right].
SMALL_LOOPS = np.array([(0, 0), (0, 1), (1, 0), (1, 1), (1, 2), (2, 1), (2, 2)])
STACK = 0
CLOSES_HAIRPIN = 7
CLOSES_MULTILOOP = 8
# It closes, or lies within, a larger interior loop of one of four kinds; add the kind.
CLOSES_INTERIOR = 9
IN_INTERIOR = 13
BULGE, ONE_BY_N, GENERAL, TWO_BY_THREE = range(4)
KINDS = 4
IN_MULTILOOP = 17
IN_EXTERIOR = 18
ROLES = 19

SHORTEST_HAIRPIN = 3
# The most unpaired bases that the energy model allows in an interior loop.
LARGEST_INTERIOR_LOOP = 30
# An array of loop sizes is [kind, the longer side]. GENERAL is by the size of a loop whose shorter side is 2, and has
# its asymmetry apart, in this row.
ASYMMETRY = 4

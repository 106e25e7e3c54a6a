"""Which pairs of columns covary more than descent explains, and the pseudoknots that the rows support.

The test is that of Rivas, Clements and Eddy (Nature Methods 14:45, 2017). All of it is numpy, so nothing is compiled.
"""

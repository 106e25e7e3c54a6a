"""Pseudoknots on top of a nested prediction, from covariation and stacking over all weighted rows."""

"""Looks for what is wrong with an alignment, and for how to mend it."""

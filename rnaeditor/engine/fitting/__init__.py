"""Fits one sequence to an alignment that stays as it is: for adding, realigning and checking rows."""

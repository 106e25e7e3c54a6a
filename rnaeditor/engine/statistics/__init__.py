"""Counts and scores of an alignment's columns, of its rows, and of the whole."""

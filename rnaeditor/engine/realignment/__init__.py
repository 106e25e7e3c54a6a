"""Runs any method on an alignment, or on a part of it, around the work that must stay."""

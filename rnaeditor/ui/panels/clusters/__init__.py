"""Sorting mixed sequences into families."""

"""Similarity of rows, samples of them, and trees built from distances."""

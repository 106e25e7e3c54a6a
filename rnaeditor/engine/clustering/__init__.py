"""Sorting a mixture of sequences into families, as FoldalignM does (sections 2.2 and 3.3 of its paper)."""

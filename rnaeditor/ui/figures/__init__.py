"""Figures as files. This module loads no Qt, so that the command line can list the choices."""

VIEWS = ("alignment", "dotplot", "structure", "tree")
SUFFIXES = (".svg", ".pdf", ".png")
COLOURS = ("helix", "covariation", "base", "conservation", "probability", "confidence", "reactivity", "changes")

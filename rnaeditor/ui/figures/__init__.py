"""Figures as files. This module and `page` load no Qt, so that the command line can list the choices."""

VIEWS = ("alignment", "dotplot", "structure", "tree")
SUFFIXES = (".svg", ".pdf", ".png")
COLOURS = ("helix", "covariation", "base", "conservation", "probability", "confidence", "reactivity", "changes")
STRUCTURE_COLOURS = ("covariation", "changes", "helix", "reactivity", "none")
STYLES = ("r2r", "letters")
NUMBERS = ("position", "column", "row", "none")
LOWER_TRIANGLES = ("consensus", "information", "covariation")
COLLAPSES = ("auto", "reference", "gaps", "empty", "none")

"""Pair probabilities as dots. Only `view` needs pyqtgraph."""

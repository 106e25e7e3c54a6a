"""MXSCARNA (Tabei et al. 2008): stems matched by their two halves, then loops by expected accuracy."""

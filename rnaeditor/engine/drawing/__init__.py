"""Drawings of secondary structures as plain values: what is shown, and where each part of it goes."""

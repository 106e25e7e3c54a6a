"""Measurements of accuracy, speed and memory. Run them from the root: `python -m benchmarks.accuracy --help`."""

"""What the grid looks like, on any QPainter: the widgets and the exported figures both draw with these."""

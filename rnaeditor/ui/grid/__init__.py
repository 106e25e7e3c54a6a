"""The alignment on screen and in figures, and the commands that edit it by hand."""

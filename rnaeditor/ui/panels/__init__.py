"""The contents of the docks beside the alignment."""

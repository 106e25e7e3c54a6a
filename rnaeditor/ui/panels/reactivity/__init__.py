"""The reactivity profile of one row."""

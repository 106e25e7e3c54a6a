"""The consensus structure of an alignment, and the coordinates at which a structure is drawn."""

"""The consensus structure in two dimensions."""

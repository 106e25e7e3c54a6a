"""The consensus structure of an alignment."""

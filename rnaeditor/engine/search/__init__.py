"""Searching genomes for more members of a family, with Infernal or HMMER."""

"""The covariation panel: tables of helices and of pairs, and the bases that the rows have at one pair."""

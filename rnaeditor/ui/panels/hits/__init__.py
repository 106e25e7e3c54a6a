"""The hits of a search: the table, the histogram of scores, and the choice of those to add."""

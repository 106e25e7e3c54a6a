"""Base-pair probabilities of single rows, under the constraints that the user has given."""

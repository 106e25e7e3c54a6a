"""Small trained models: a pair CRF, the networks that score it, and their weights."""

"""Dynamic programming that several methods share: Gotoh's alignment and a sparse Sankoff alignment."""

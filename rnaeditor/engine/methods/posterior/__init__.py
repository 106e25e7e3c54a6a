"""The default method: learned match posteriors, shared folding evidence and a stem-aware merge."""

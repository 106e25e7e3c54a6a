"""STRAL (Dalli et al. 2006): progressive alignment of pairing-probability vectors in quadratic time."""

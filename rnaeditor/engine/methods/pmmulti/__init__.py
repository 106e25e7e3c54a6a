"""PMcomp and PMmulti (Hofacker et al. 2004): alignment of base-pair probability matrices."""

"""FoldalignM (Torarinsson et al. 2007): PMmulti with a final pass, and pairs from pairwise alignments."""

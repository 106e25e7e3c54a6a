"""Private: folding, kernels, trees, alignment methods and analysis. No Qt, no file formats."""

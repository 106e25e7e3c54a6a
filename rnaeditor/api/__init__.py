"""Private home of the functions that `rnaeditor` exports. They import numba only when called."""

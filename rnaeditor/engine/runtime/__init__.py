"""Progress and Cancel, threads, processes, caches, and how kernels are compiled. Nothing here knows about RNA."""

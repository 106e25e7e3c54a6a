"""What the window keeps on disk: settings, recovery files, and the files that documents came from."""

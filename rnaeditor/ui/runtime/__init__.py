"""Work off the GUI thread: jobs, and loading the engine."""

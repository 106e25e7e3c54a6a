"""The table of actions, and the commands that act on whole documents: opening, saving and aligning."""

"""The scripts that fit every shipped weight. Run them from the root: `python -m training.train --help`."""

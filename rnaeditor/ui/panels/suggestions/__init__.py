"""The findings of a check, to preview, accept or dismiss."""

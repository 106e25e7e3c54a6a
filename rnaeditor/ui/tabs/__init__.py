"""A tab joins a document, its grid and its file."""

"""Each edit is a pure function to the next alignment, and raises RnaEditorError if it cannot be made.

Rows are given by number. Only `residues`, `trimming` and `rows.delete_rows` change which residues there are.
"""

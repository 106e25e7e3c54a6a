"""The dialogs that only the commands of the grid open."""

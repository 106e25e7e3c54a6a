"""Starting the window."""

from rnaeditor.ui.display import require_display


def main(paths: list[str]) -> int:
    """Open the window on these files, and return its exit status. Raises RnaEditorError if no window can open."""
    require_display()
    from rnaeditor.ui.application import Application

    return Application().run(paths)

"""Starting the window."""

from rnaeditor.ui.app.display import require_display


def main(paths: list[str]) -> int:
    """Open the window on these files, and return its exit status. Raises RnaEditorError if no window can open."""
    require_display()
    from rnaeditor.ui.app.application import Application

    return Application().run(paths)

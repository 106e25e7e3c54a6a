"""Writes docs/keys.md from the table of actions: `python -m tests.ui.keys_page`."""

from pathlib import Path

from rnaeditor.ui.dialogs.shortcuts import sheet
from rnaeditor.ui.window.action_table import ACTIONS

PAGE = Path(__file__).resolve().parents[2] / "docs" / "keys.md"

_INTRODUCTION = """\
<!-- Written by `python -m tests.ui.keys_page`. -->
# Keys and mouse

F1 shows this sheet in the window. Commands that have no key are in the menus and in the command palette (Ctrl+K).
On macOS, read Option for Alt, and Cmd for Ctrl except in Ctrl+Tab. The keys that edit residues work while the grid has
the focus.
"""


def page_text():
    parts = [_INTRODUCTION]
    for heading, entries in sheet(ACTIONS, lambda keys: " or ".join(f"`{key}`" for key in keys)).items():
        rows = "".join("| {} | {} |\n".format(what, how.replace("|", "\\|")) for what, how in entries)
        parts.append(f"## {heading}\n\n| what | how |\n| --- | --- |\n{rows}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")

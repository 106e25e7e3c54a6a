"""Attaching a file of probing data to a row of the document in front."""

from functools import partial

from rnaeditor.formats.reactivity_profile import ReactivityProfile
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.probing import probing_of
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.document.selection import Cell
from rnaeditor.ui.tabs.tab import Tab
from rnaeditor.ui.widgets.messages import choose
from rnaeditor.ui.widgets.text import counted


def attach_profile(window: TabbedWindow, tab: Tab, profile: ReactivityProfile, source: str, notices: list[str]) -> None:
    """Asks for the row if the file does not tell. `notices` are those from reading it."""
    document, told = tab.document, list(notices)
    try:
        rows = profile.own_rows(document.alignment) or _asked_row(window, tab, profile, source)
        after = profile.attached_to(document.alignment, rows, told.append)
    except RnaEditorError as error:
        error.source = source
        raise
    if not rows:
        return
    cursor = Cell(document.cursor.row if document.cursor.row in rows else rows[0], document.cursor.column)
    if not document.edit("Attach probing data", lambda _: after, cursor=cursor):
        window.tell("The alignment has these probing data already.")
        return
    document.reveal(cursor)
    row = after.rows[rows[0]]
    probing = probing_of(row)
    assert probing is not None
    where = row.name if len(rows) == 1 else counted(len(rows), "row")
    actions = {"Colour by reactivity": "colour_reactivity", "Fold again": "fold", "Align again": "align_all"}
    if len(after.rows) == 1:
        del actions["Align again"]
    choices = {label: partial(window.trigger, action) for label, action in actions.items()}
    tab.banners.post("probing", f"Attached {probing.reagent.name} data to {where}.", choices)
    tab.banners.post_notices("repairs", f"{source}:", list(dict.fromkeys(told)))
    window.trigger("show_reactivity")


def _asked_row(window: TabbedWindow, tab: Tab, profile: ReactivityProfile, source: str) -> list[int]:
    """The row that the user chooses among those of the right length; none if the user cancels."""
    alignment, current = tab.document.alignment, tab.document.cursor.row
    fitting = sorted(profile.fitting_rows(alignment), key=lambda number: number != current)
    text = f"Which row is {source} for? It has no letters to go by, and these rows have the right length."
    chosen = choose(window.widget, "Attach", text, [alignment.rows[number].name for number in fitting], "Attach")
    return [] if chosen is None else [fitting[chosen]]

"""The one table of actions: the window's own, the grid's and the panels'."""

from functools import partial
from typing import Protocol

from rnaeditor.ui.actions import Action, Condition, always, has_rows, has_selection, has_structure, is_idle
from rnaeditor.ui.commands import aligning, external_changes, opening, saving, searching, trimming
from rnaeditor.ui.commands.panels import ACTIONS as PANEL_ACTIONS
from rnaeditor.ui.dialogs.about import show_about
from rnaeditor.ui.dialogs.annotations import edit_annotations
from rnaeditor.ui.dialogs.palette import show_palette
from rnaeditor.ui.dialogs.shortcuts import show_shortcuts
from rnaeditor.ui.grid.commands import ACTIONS as GRID_ACTIONS
from rnaeditor.ui.grid.commands.declaring import GridWindow
from rnaeditor.ui.panels.parameters import ROW_MODES, ParameterPanel
from rnaeditor.ui.panels.table import PANELS, PanelEntry
from rnaeditor.ui.resources import EXAMPLES
from rnaeditor.ui.widgets import theme
from rnaeditor.ui.window.docks import Workspace
from rnaeditor.ui.window.status_bar import StatusBar


class Shell(searching.SearchWindow, GridWindow, Protocol):
    """All that the actions of this table ask of the main window."""

    workspace: Workspace
    status: StatusBar
    parameters: ParameterPanel

    @property
    def has_job(self) -> bool: ...
    @property
    def theme_mode(self) -> str: ...

    def set_theme(self, mode: str) -> None: ...
    def step_tab(self, step: int) -> None: ...


Actions = tuple[Action[Shell], ...]


def _all(*conditions: Condition[Shell]) -> Condition[Shell]:
    return lambda window: all(condition(window) for condition in conditions)


def _can_realign(window: Shell) -> bool:
    return is_idle(window) and window.current.alignment.aligned


def _is_previewing(window: Shell) -> bool:
    return window.document is not None and window.document.previewing


def _can_undo(window: Shell) -> bool:
    return _is_previewing(window) or (window.document is not None and window.current.history.undo_label is not None)


def _has_tabs(window: Shell) -> bool:
    return len(window.tabs) > 1


# fmt: off
def _panel_action(panel: PanelEntry) -> Action[Shell]:
    return Action(f"panel_{panel.id}", panel.title, "View/Panels",
                  lambda window: window.workspace.toggle_panel(panel.id), (panel.key,), "Show or hide this panel",
                  checked=lambda window: window.workspace.is_in_view(panel.id), section=80)


def _theme_action(mode: str) -> Action[Shell]:
    return Action(f"theme_{mode}", mode.capitalize(), "View/Theme", lambda window: window.set_theme(mode),
                  enabled=always, checked=lambda window: window.theme_mode == mode, section=80)


_FILE: Actions = (
    Action("new", "New from clipboard", "File", partial(opening.paste, intent="open"), ("Ctrl+N",),
           "Open the copied sequences or alignment in a new tab", always, section=10),
    Action("open", "Open…", "File", partial(opening.ask_and_open, title="Open", intent="open"), ("Ctrl+O",),
           "Open an alignment, or sequences to align", always, section=10),
    Action("open_as", "Open as…", "File", opening.ask_and_open_as, (),
           "Open a file in a format or a text encoding that you choose", always, section=10),
    *(Action(example.action, example.title, "File/Open example",
             partial(opening.open_example, path=example.path), (), f"{example.summary}", always, section=10)
      for example in EXAMPLES),
    Action("add", "Add sequences…", "File", partial(opening.ask_and_open, title="Add sequences", intent="add"),
           ("Ctrl+Shift+O",), "Fit a file's sequences to the alignment, whose rows stay as they are", is_idle,
           section=20),
    Action("attach", "Attach structure, probing data or tree…", "File",
           partial(opening.ask_and_open, title="Attach", intent="drop"), (),
           "Give a row its known structure, dot plot or SHAPE or DMS data, or the alignment a guide tree",
           section=20),
    Action("save", "Save", "File", lambda window: saving.save(window, window.current_tab), ("Ctrl+S",), section=30),
    Action("save_as", "Save as…", "File", lambda window: saving.save_as(window, window.current_tab),
           ("Ctrl+Shift+S",), section=30),
    Action("reload", "Reload from disk", "File",
           lambda window: external_changes.reload(window, window.current_tab), (),
           "Read the file again. Undo brings your version back",
           lambda window: window.tab is not None and window.tab.file is not None, section=30),
    Action("export", "Export…", "File", saving.export, ("Ctrl+E",),
           "Write a copy for another program, such as Infernal or R-scape", section=35),
    Action("annotations", "File annotations…", "File", edit_annotations, ("Ctrl+I",),
           "Edit the ID, the description and the other #=GF lines", section=40),
    Action("close", "Close", "File", lambda window: saving.close(window, window.current_tab), ("Ctrl+W",), section=90),
    Action("quit", "Quit", "File", lambda window: window.widget.close(), ("Ctrl+Q",), enabled=always,
           section=90),
)
_EDIT: Actions = (
    Action("open_rows", "Open rows in a new tab", "Rows", saving.open_rows, (),
           "Curate a copy of the selected rows as an alignment of its own", has_rows, section=35),
    Action("undo", "Undo", "Edit", lambda window: window.current.undo(), ("Ctrl+Z",), enabled=_can_undo, section=10),
    Action("redo", "Redo", "Edit", lambda window: window.current.redo(), ("Ctrl+Shift+Z", "Ctrl+Y"),
           enabled=lambda window: window.document is not None and window.current.history.redo_label is not None,
           section=10),
    Action("paste", "Paste", "Edit", partial(opening.paste, intent="add"), ("Ctrl+V",),
           "Add the copied sequences to the alignment, or attach a copied structure", always, section=21),
)
_ALIGN: Actions = (
    Action("align_all", "Align all", "Align", aligning.align_all, ("Ctrl+L",),
           "Align all rows from scratch, with the method in the Parameters panel", is_idle, section=10),
    Action("align_along_tree", "Align all along the attached tree", "Align", aligning.align_along_tree, (),
           "Use the file's own tree (#=GF NH) as the guide tree", _all(is_idle, aligning.has_tree), section=10),
    Action("refine", "Refine", "Align", aligning.refine, (),
           "Improve the whole alignment, starting from how it stands", _can_realign, section=10),
    Action("realign", "Realign selection", "Align", aligning.realign_selection, ("Ctrl+R",),
           "Realign the selected rows, columns or block. Nothing else moves", _all(_can_realign, has_selection),
           section=20),
    *(Action(f"realign_{mode}", label, "Align/Realign rows", partial(aligning.realign_selection, mode=mode), (), tip,
             _all(_can_realign, has_rows), section=20)
      for mode, (label, tip) in ROW_MODES.items()),
    Action("realign_loops", "Realign loops", "Align", partial(aligning.realign_selection, loops=True),
           ("Ctrl+Shift+R",),
           "Keep the helices, and realign what lies between them: in the selection, or else everywhere",
           _all(_can_realign, has_structure), section=20),
    Action("orient", "Turn rows on the other strand", "Align", aligning.turn_reversed_rows, (),
           "Find the rows whose reverse complement fits better, turn them and fit them again", is_idle, section=22),
    Action("trim_flanks", "Trim flanks", "Align", trimming.trim_flanks, (),
           "Preview the selected rows, or all, cut to the core that the family shares", _can_realign, section=22),
    Action("live_preview", "Live preview", "Align", lambda window: window.parameters.preview_box.toggle(), (),
           "Show the effect of each change in the Parameters panel",
           checked=lambda window: window.parameters.preview_box.isChecked(), section=30),
    Action("accept_preview", "Accept preview", "Align", lambda window: window.current.accept_preview(),
           ("Ctrl+Return",), enabled=_is_previewing, section=30),
    Action("discard_preview", "Discard preview", "Align", lambda window: window.current.discard_preview(), ("Esc",),
           enabled=_is_previewing, section=30),
    Action("cancel_job", "Cancel job", "Align", lambda window: window.status.cancel_job(), ("Shift+Esc",),
           enabled=lambda window: window.has_job, section=40),
    Action("fold", "Fold", "Structure", aligning.fold, ("Ctrl+Shift+F",),
           "Predict the consensus structure. One of your own is replaced only if you accept", _can_realign,
           section=10),
)
_VIEW: Actions = (
    *map(_panel_action, sorted(PANELS, key=lambda panel: panel.key)),
    Action("reset_layout", "Reset layout", "View/Panels", lambda window: window.workspace.reset_layout(), section=81),
    *map(_theme_action, theme.MODES),
    Action("next_tab", "Next tab", "View", lambda window: window.step_tab(1), ("Ctrl+Tab", "Ctrl+PgDown"),
           enabled=_has_tabs, section=90),
    Action("previous_tab", "Previous tab", "View", lambda window: window.step_tab(-1), ("Ctrl+Shift+Tab", "Ctrl+PgUp"),
           enabled=_has_tabs, section=90),
)
_HELP: Actions = (
    Action("palette", "Command palette…", "Help", lambda window: show_palette(window, ACTIONS),
           ("Ctrl+K", "Ctrl+Shift+P"), "Find any command by typing a part of its name", always, section=10),
    Action("shortcuts", "Keys and mouse", "Help", lambda window: show_shortcuts(window.widget, ACTIONS), ("F1",),
           enabled=always, section=10),
    Action("about", "About rnaeditor", "Help", show_about, enabled=always, section=20),
)
# fmt: on

ACTIONS: Actions = (*_FILE, *_EDIT, *GRID_ACTIONS, *_ALIGN, *searching.ACTIONS, *PANEL_ACTIONS, *_VIEW, *_HELP)

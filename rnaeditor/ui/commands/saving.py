"""Save, Save As, Export, copies of rows, and closing. Files are written off the GUI thread."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer

from rnaeditor import formats
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.columns import filled_columns, keep_columns
from rnaeditor.model.edits.labels import with_row_notes
from rnaeditor.model.edits.rows import delete_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import LOCK_TAG, group_of
from rnaeditor.ui.commands.aligning import with_confidence_lines
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.dialogs.export import ExportDialog, name_filter
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.disk_file import DiskFile, Stamp, stamp_of
from rnaeditor.ui.storage.source import BY_CONTENT
from rnaeditor.ui.tabs.tab import Tab
from rnaeditor.ui.widgets.messages import ask, run_dialog
from rnaeditor.ui.widgets.text import counted

# Called once the file is written, and not at all if it is not.
Then = Callable[[], object]

_STOCKHOLM = formats.FORMATS[formats.DEFAULT_FORMAT]
_RETRY_MILLISECONDS = 50
_WITHOUT_PREVIEW = ", without the preview, which is not accepted yet"
_SAVE_AS = "Save as…"
_AS_STOCKHOLM = "Save as Stockholm…"


def save(window: TabbedWindow, tab: Tab, then: Then = lambda: None) -> None:
    file = tab.file
    if _put_off(window, lambda: save(window, tab, then) if tab in window.tabs else None):
        return
    if file is None or not formats.FORMATS[file.format].writable:
        save_as(window, tab, then)
    elif file.changed_on_disk and file.path.exists():
        text = f"Another program has changed {file.path.name} since you opened it. Saving would undo its changes."
        answer = ask(window.widget, "Changed on disk", text, [_SAVE_AS, "Overwrite"], warning=True)
        if answer == _SAVE_AS:
            save_as(window, tab, then)
        elif answer is not None:
            _save_to(window, tab, file.path, file.format, then)
    else:
        _save_to(window, tab, file.path, file.format, then)


def save_as(window: TabbedWindow, tab: Tab, then: Then = lambda: None) -> None:
    if _put_off(window, lambda: save_as(window, tab, then) if tab in window.tabs else None):
        return
    filters = ";;".join(name_filter(format) for format in formats.FORMATS.values() if format.writable)
    path = window.ask_save_path("Save as", tab.stem + _STOCKHOLM.extensions[0], filters)
    if path is not None and _accepts_extension(window, path, _STOCKHOLM):
        _save_to(window, tab, path, formats.format_for_path(path) or _STOCKHOLM.name, then)


def export(window: TabbedWindow) -> None:
    tab = window.current_tab
    alignment, selected = tab.document.alignment, tab.document.selection.rows
    dialog = ExportDialog(window.widget, alignment, len(selected), window.settings)
    if not run_dialog(dialog):
        return
    options, settings = dialog.options, tab.document.settings
    path = window.ask_save_path("Export", tab.stem + options.format.extensions[0], name_filter(options.format))
    if path is None or not _accepts_extension(window, path, options.format):
        return

    def work(task: Task) -> list[str]:
        chosen = with_confidence_lines(alignment, settings, task) if options.confidence else alignment
        if options.selected_only:
            chosen = _only_rows(chosen, selected)
        return _write([chosen], path, options.format.name, task, rfam=options.rfam)[0]

    def done(notices: list[str]) -> None:
        tab.banners.post_notices("written", f"Changed in {path.name} to make it valid:", notices)
        window.tell(f"Exported {path}" + _WITHOUT_PREVIEW * tab.document.previewing)

    jobs.start_job("Export", work, done, tab)


def open_rows(window: TabbedWindow) -> None:
    """A copy, without the columns that it leaves empty."""
    tab, rows = window.current_tab, window.current.selection.rows
    copy = _only_rows(tab.document.shown, rows)
    filled = filled_columns(copy.rows)
    groups = {group_of(row) for row in copy.rows}
    group = groups.pop() if len(groups) == 1 else None
    window.open_alignment(keep_columns(copy, filled), group or f"{tab.stem}, {counted(len(rows), 'row')}")


def close(window: TabbedWindow, tab: Tab, then: Then = lambda: None) -> bool:
    """Close the tab if nothing would be lost, or the user agrees. If it is saved first, it closes later, and `then`."""

    def retry() -> None:
        if tab not in window.tabs or close(window, tab, then):
            then()

    if _put_off(window, retry):
        return False
    if tab.modified:
        window.show_tab(tab)
        text = f"Save the changes to {tab.title}?"
        text += "\n\nThe preview is not accepted, and will not be saved." * tab.document.previewing
        text += "\n\nThe job that is running will be cancelled." * tab.document.busy
        answer = ask(window.widget, "Unsaved changes", text, ["Save", "Discard changes"])
        if answer == "Save":
            save(window, tab, retry)
        if answer != "Discard changes":
            return False
    window.remove_tab(tab)
    return True


def _accepts_extension(window: TabbedWindow, path: Path, format: formats.Format) -> bool:
    """Asks before Stockholm is written under an extension that promises something else."""
    if format is not _STOCKHOLM or not (warning := formats.extension_warning(path)):
        return True
    return ask(window.widget, "Unknown extension", warning, ["Write Stockholm"], warning=True) is not None


def _accepts_encoding(window: TabbedWindow, file: DiskFile) -> bool:
    """Asks before text that may be garbled replaces the only copy."""
    text = (
        f"{file.path.name} is not UTF-8, and was read as Windows-1252. Saving replaces its letters with those that you "
        "see. If they look wrong, use File > Open as and choose the encoding first."
    )
    return not file.encoding_guessed or ask(window.widget, "Text encoding", text, ["Save"], warning=True) is not None


def _only_rows(alignment: Alignment, rows: Sequence[int]) -> Alignment:
    """Locks protect the other rows in the document, but do not keep them in a copy."""
    others = set(range(len(alignment.rows))).difference(rows)
    return delete_rows(with_row_notes(alignment, LOCK_TAG, dict.fromkeys(others)), others)


def _put_off(window: TabbedWindow, function: Callable[[], object]) -> bool:
    """While a file is being written, call the function a little later. Saves and closes then never overtake it."""
    if window.is_saving:
        QTimer.singleShot(_RETRY_MILLISECONDS, window.widget, function)
    return window.is_saving


def _save_to(window: TabbedWindow, tab: Tab, path: Path, format: str, then: Then) -> None:
    alignment, revision, old = tab.document.alignment, tab.document.history.revision, tab.file
    if old is not None and old.path == path and not _accepts_encoding(window, old):
        return
    alignments, index = [alignment], 0
    losses = formats.losses(alignment, format)
    if old is not None and len(old.alignments) > 1:
        if format in (old.format, _STOCKHOLM.name):
            alignments, index = list(old.alignments), tab.index
            alignments[index] = alignment
        else:
            losses.append(f"the file's {counted(len(old.alignments) - 1, 'other alignment')}")
    if not tab.accepted_losses.issuperset(losses):
        label = formats.FORMATS[format].label
        text = (
            f"{label} has no place for:\n" + "".join(f"  •  {loss}\n" for loss in losses) + "\nStockholm keeps it all."
        )
        answer = ask(
            window.widget, "Annotation would be lost", text, [_AS_STOCKHOLM, f"Save as {label} anyway"], warning=True
        )
        if answer == _AS_STOCKHOLM:
            save_as(window, tab, then)
        if answer in (None, _AS_STOCKHOLM):
            return
        tab.accepted_losses.update(losses)
    same = old is not None and (old.path, old.format) == (path, format)
    file = old if old is not None and same else DiskFile(path, format, alignments, None)

    def done(outcome: tuple[list[str], Stamp | None]) -> None:
        file.alignments, file.stamp = alignments, outcome[1]
        file.options, file.encoding_guessed = BY_CONTENT, False
        tab.set_file(file, index, revision)
        tab.banners.dismiss("disk")
        tab.banners.post_notices("written", f"Changed in {path.name} to make it valid:", outcome[0])
        window.note_file(path)
        window.tell(f"Saved {path}" + _WITHOUT_PREVIEW * tab.document.previewing)
        then()

    def failed(error: RnaEditorError) -> None:
        window.tell("Not saved.")
        text = f"{error}\n\nNothing on disk was changed, and your work is still open."
        if ask(window.widget, "Not saved", text, [_SAVE_AS], warning=True):
            save_as(window, tab, then)

    window.tell(f"Saving {path}…")
    # Not a visible job: a write that has begun cannot be cancelled.
    window.save_job = jobs.run_in_background(partial(_write, alignments, path, format), done, tab, failed)
    window.save_job.exclusive = True


def _write(
    alignments: Sequence[Alignment], path: Path, format: str, task: Task, *, rfam: bool = False
) -> tuple[list[str], Stamp | None]:
    """The changes that the format called for, and the new file's stamp. The user has been told of losses already."""
    text, notices = formats.render(alignments, format, rfam=rfam)
    task.check()
    formats.write_text(path, text)
    return notices, stamp_of(path)

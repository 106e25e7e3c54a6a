"""Bringing things in: opening, dropping and pasting. Everything is read off the GUI thread."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication, QFileDialog

from rnaeditor import formats
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import note_text
from rnaeditor.ui.commands import aligning
from rnaeditor.ui.grid.tracks import prepare_tracks
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.disk_file import DiskFile, Stamp, stamp_of
from rnaeditor.ui.tabs.staged_painting import put_off_painting
from rnaeditor.ui.tabs.tab import Tab, name_within_file
from rnaeditor.ui.widgets.messages import ask, choose
from rnaeditor.ui.widgets.text import DOT, counted

if TYPE_CHECKING:
    from rnaeditor.ui.window.main_window import MainWindow

# "open": a tab of its own. "add": into the document in front. "drop": whichever suits, asking if both do.
Intent = Literal["open", "add", "drop"]


@dataclass(frozen=True)
class Arrival:
    name: str
    contents: formats.Contents
    # Of the first alignment.
    counts: ColumnCounts | None
    # None for pasted text and examples, which are never saved back.
    path: Path | None = None
    stamp: Stamp | None = None


def read_file(path: Path) -> Arrival:
    # The stamp first: if the file changes while it is read, that must show later.
    stamp, contents = stamp_of(path), formats.load_path(path)
    return Arrival(path.name, contents, _prepare(contents), path, stamp)


def open_paths(window: "MainWindow", paths: Sequence[Path], intent: Intent = "open") -> None:
    _bring_in(window, [partial(read_file, path.absolute()) for path in paths], intent)


def open_recent(window: "MainWindow", path: Path) -> None:
    window.note_file(path, exists=path.exists())
    open_paths(window, [path])


def open_example(window: "MainWindow", path: Path) -> None:
    _bring_in(window, [lambda: _read_bytes(path.read_bytes(), path.name)], "open")


def ask_and_open(window: "MainWindow", title: str, intent: Intent) -> None:
    # Formats are known by their content, so no file is filtered out.
    names, _ = QFileDialog.getOpenFileNames(window, title, window.settings.get("folder", ""))
    open_paths(window, [Path(name) for name in names], intent)


def can_receive(data: QMimeData) -> bool:
    return any(url.isLocalFile() for url in data.urls()) if data.hasUrls() else data.hasText()


def receive(window: "MainWindow", data: QMimeData, intent: Intent) -> None:
    paths = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
    if paths:
        open_paths(window, paths, intent)
    elif data.text().strip():
        _bring_in(window, [partial(_read_bytes, data.text().encode(errors="replace"), "Pasted text")], intent, True)
    else:
        window.tell("There is nothing to paste: copy sequences or an alignment as text first.")


def paste(window: "MainWindow", intent: Intent) -> None:
    receive(window, QApplication.clipboard().mimeData() or QMimeData(), intent)


def _prepare(contents: formats.Contents) -> ColumnCounts | None:
    """Does on the worker what a tab for the first alignment would do on the GUI thread."""
    if not contents.alignments:
        return None
    prepare_tracks(contents.alignments[0])
    return ColumnCounts.of(contents.alignments[0])


def _read_bytes(data: bytes, name: str) -> Arrival:
    contents = formats.load(data, name)
    return Arrival(name, contents, _prepare(contents))


def _bring_in(
    window: "MainWindow", readers: Sequence[Callable[[], Arrival]], intent: Intent, unsaved: bool = False
) -> None:
    target = window.tab

    def read(task: Task) -> list[Arrival | RnaEditorError]:
        outcomes: list[Arrival | RnaEditorError] = []
        for number, reader in enumerate(readers):
            task.report(number / len(readers), "")
            try:
                outcomes.append(reader())
            except RnaEditorError as error:
                outcomes.append(error)
        return outcomes

    def place(outcomes: list[Arrival | RnaEditorError]) -> Iterator[None]:
        problems = []
        window.banners.dismiss("error")
        for number, outcome in enumerate(outcomes):
            if number:
                yield
            try:
                if isinstance(outcome, RnaEditorError):
                    raise outcome
                if not _merge(window, target, outcome, intent):
                    yield from _open(window, outcome, unsaved)
            except RnaEditorError as error:
                problems.append(str(error))
        if problems:
            window.show_error("\n".join(problems))

    if readers:
        jobs.start_job("Reading", read, lambda outcomes: jobs.run_in_turns(place(outcomes), window), window)


def _merge(window: "MainWindow", tab: Tab | None, arrival: Arrival, intent: Intent) -> bool:
    """Put it into the tab's document if it belongs there. False if it is to open on its own."""
    contents = arrival.contents
    if tab is None or tab not in window.tabs or (intent == "open" and contents.alignments):
        return False
    if contents.attachment is not None and _attach(window, tab, contents.attachment, bool(contents.alignments)):
        return True
    if intent == "drop":
        new = contents.alignments[0]
        if len(contents.alignments) > 1 or (new.aligned and len(new.rows) > 1):
            return False
        add = f"Add to {tab.title}"
        text = f"{arrival.name} has {counted(len(new.rows), 'sequence')}. Where should they go?"
        answer = ask(window, "Add or open", text, ["Open in a new tab", add])
        if answer != add:
            return answer is None
    index = _choose_alignment(window, arrival)
    if index is not None:
        tab.banners.post_notices("repairs", f"{arrival.name}:", contents.notices)
        aligning.add_sequences(tab.document, contents.alignments[index], window.parameters.choices)
    return True


def _attach(window: "MainWindow", tab: Tab, attachment: formats.Attachment, has_sequence: bool) -> bool:
    """False if it fits no row, but has a sequence that can become one."""
    document, row = tab.document, None
    try:
        formats.attach(document.alignment, attachment, row)
    except RnaEditorError:
        if has_sequence:
            return False
        rows = document.alignment.rows
        fitting = [number for number, each in enumerate(rows) if len(each.residues) == attachment.length]
        if not fitting:
            raise
        text = f"Which row is this {attachment.kind} for? These have {counted(attachment.length, 'residue')}."
        fitting.sort(key=lambda number: number != document.cursor.row)
        chosen = choose(window, "Attach", text, [rows[number].name for number in fitting], "Attach")
        if chosen is None:
            return True
        row = fitting[chosen]
    before = document.alignment
    after = formats.attach(before, attachment, row)
    label = f"Attach {attachment.kind}"
    if before.structure and after.structure != before.structure:
        document.show_preview(after, "Replace the structure")
    elif not document.edit(label, lambda _: after):
        window.tell(f"The alignment has this {attachment.kind} already.")
    elif attachment.kind == "tree":
        choice = {"Align along it": partial(window.trigger, "align_along_tree")}
        tab.banners.post("tree", "The tree is attached to the alignment.", choice)
    else:
        changed = [new.name for old, new in zip(before.rows, after.rows, strict=True) if old is not new]
        where = changed[0] if len(changed) == 1 else counted(len(changed), "row") if changed else "the alignment"
        window.tell(f"Attached the {attachment.kind} to {where}.")
    return True


def _choose_alignment(window: "MainWindow", arrival: Arrival) -> int | None:
    alignments = arrival.contents.require_alignments(arrival.name)
    if len(alignments) == 1:
        return 0
    text = f"{arrival.name} holds {len(alignments):,} alignments. Saving the one that you choose keeps the others."
    return choose(window, "Choose an alignment", text, list(map(_summary, alignments, range(len(alignments)))), "Open")


def _summary(alignment: Alignment, index: int) -> str:
    size = f"{counted(len(alignment.rows), 'row')}, {counted(alignment.width, 'column')}"
    return DOT.join(filter(None, (name_within_file(alignment, index), note_text(alignment.notes, "DE"), size)))


def _open(window: "MainWindow", arrival: Arrival, unsaved: bool) -> Iterator[None]:
    """In steps of a frame or two, with a turn for input between them."""
    index, contents = _choose_alignment(window, arrival), arrival.contents
    if index is None:
        return
    tab = Tab(contents.alignments[index], arrival.name, window.recovery, None if index else arrival.counts)
    if arrival.path is not None:
        window.note_file(arrival.path)
    yield
    yield from window.prepare_for(tab)
    file = None
    if arrival.path is not None:
        file = window.file_at(arrival.path, arrival.stamp)
        for other in window.tabs:
            if file is not None and other.file is file and other.index == index:
                window.show_tab(other)
                tab.discard()
                tab.deleteLater()
                return
        file = file or DiskFile(arrival.path, contents.format, contents.alignments, arrival.stamp)
    if file is not None:
        tab.set_file(file, index, tab.document.history.revision)
    elif unsaved:
        tab.mark_unsaved()
    view, pane, plot = tab.view, tab.view.pane, window.workspace.panels["dotplot"]
    put_off_painting([view, pane.canvas, pane.header, pane.tracks, view.margin, view.overview, plot], window)
    window.add_tab(tab)
    tab.banners.post_notices("repairs", "Repaired on reading:", contents.notices)
    if contents.ragged is not None:
        tab.banners.post(
            "ragged", str(contents.ragged), {"Align all": partial(window.trigger, "align_all")}, warning=True
        )
    elif not tab.document.alignment.aligned:
        aligning.align_all(window)

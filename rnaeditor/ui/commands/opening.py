"""Bringing things in: opening, dropping and pasting. Everything is read off the GUI thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QMimeData
from PySide6.QtWidgets import QApplication, QFileDialog

from rnaeditor import formats
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.formats.database import SHORTEST_GENOME, holds_genome
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.marks import note_text
from rnaeditor.ui.commands import aligning
from rnaeditor.ui.commands.probing import attach_profile
from rnaeditor.ui.commands.tabbed_window import TabbedWindow
from rnaeditor.ui.dialogs.genomes import GENOMES_KEY
from rnaeditor.ui.dialogs.open_as import OpenAsDialog
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.storage.disk_file import DiskFile, Stamp, stamp_of
from rnaeditor.ui.storage.source import BY_CONTENT, Source
from rnaeditor.ui.tabs.tab import Tab, name_within_file
from rnaeditor.ui.widgets.messages import ask, choose, run_dialog
from rnaeditor.ui.widgets.text import DOT, counted

# "open": a tab of its own. "add": into the document in front. "drop": whichever suits, asking if both do.
Intent = Literal["open", "add", "drop"]

_OPEN_AS = "Open as…"


class _GenomeError(RnaEditorError):
    """The file is past the limits of an alignment, but can be searched."""


@dataclass(frozen=True)
class LoadedFile:
    source: Source
    contents: formats.Contents
    # Of the first alignment.
    counts: ColumnCounts | None
    stamp: Stamp | None

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def path(self) -> Path | None:
        return self.source.place if isinstance(self.source.place, Path) else None

    def disk_file(self) -> DiskFile:
        assert self.path is not None
        read, options = self.contents, self.source.options
        return DiskFile(self.path, read.format, read.alignments, self.stamp, options, read.encoding_guessed)


def read_file(path: Path, options: formats.ReadOptions = BY_CONTENT) -> LoadedFile:
    return _read(Source(path.name, path, options))


def open_paths(window: TabbedWindow, paths: Sequence[Path], intent: Intent = "open") -> None:
    _bring_in(window, [Source(path.name, path.absolute()) for path in paths], intent)


def open_recent(window: TabbedWindow, path: Path) -> None:
    window.note_file(path, exists=path.exists())
    open_paths(window, [path])


def open_example(window: TabbedWindow, path: Path) -> None:
    _bring_in(window, [Source(path.name, path.read_bytes())], "open")


def ask_and_open(window: TabbedWindow, title: str, intent: Intent) -> None:
    # Formats are known by their content, so no file is filtered out.
    with jobs.board().asking():
        names, _ = QFileDialog.getOpenFileNames(window.widget, title, window.settings.get("folder", ""))
    open_paths(window, [Path(name) for name in names], intent)


def ask_and_open_as(window: TabbedWindow) -> None:
    with jobs.board().asking():
        name, _ = QFileDialog.getOpenFileName(window.widget, "Open as", window.settings.get("folder", ""))
    if name:
        _open_as(window, Source(Path(name).name, Path(name).absolute()))


def post_notices(window: TabbedWindow, tab: Tab, loaded: LoadedFile, *, is_added: bool = False) -> None:
    """Shows what the reader did, with a button if it offers another reading."""
    contents, choices = loaded.contents, {}
    if contents.other_formats or contents.encoding_guessed:
        suggested = next(iter(contents.other_formats), None) if not contents.encoding_guessed else None

        def open_as() -> None:
            if not _open_as(window, loaded.source, suggested, None if is_added else tab):
                post_notices(window, tab, loaded, is_added=is_added)

        choices[_OPEN_AS] = open_as
    heading = f"{loaded.name}:" if is_added else "Please check." if choices else "Repaired on reading:"
    tab.banners.post_notices("repairs", heading, contents.notices_by_doubt, choices)


def can_receive(data: QMimeData) -> bool:
    return any(url.isLocalFile() for url in data.urls()) if data.hasUrls() else data.hasText()


def receive(window: TabbedWindow, data: QMimeData, intent: Intent) -> None:
    paths = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
    if paths:
        open_paths(window, paths, intent)
    elif data.text().strip():
        _bring_in(window, [Source("Pasted text", data.text().encode(errors="replace"))], intent, True)
    else:
        window.tell("There is nothing to paste: copy sequences or an alignment as text first.")


def paste(window: TabbedWindow, intent: Intent) -> None:
    receive(window, QApplication.clipboard().mimeData() or QMimeData(), intent)


def _prepare(contents: formats.Contents) -> ColumnCounts | None:
    """Does on the worker what a tab for the first alignment would do on the GUI thread."""
    if not contents.alignments:
        return None
    return ColumnCounts.of(contents.alignments[0])


def _read(source: Source) -> LoadedFile:
    # The stamp first: if the file changes while it is read, that must show later.
    stamp = stamp_of(source.place) if isinstance(source.place, Path) else None
    contents = source.load()
    return LoadedFile(source, contents, _prepare(contents), stamp)


def _open_as(window: TabbedWindow, source: Source, suggested: str | None = None, tab: Tab | None = None) -> bool:
    """Asks how to read the source, and shows that in the tab, or in a new one. False if the user cancels."""
    dialog = OpenAsDialog(window.widget, source, suggested)
    if not run_dialog(dialog):
        return False
    chosen = dialog.source
    if tab is None:
        _bring_in(window, [chosen], "open", isinstance(source.place, bytes))
    else:
        jobs.start_job("Reading", lambda _: _read(chosen), partial(_show_instead, window, tab), tab)
    return True


def _show_instead(window: TabbedWindow, tab: Tab, loaded: LoadedFile) -> None:
    """Another reading of the tab's source. That is an undo step, so unsaved work is not lost."""
    alignments = loaded.contents.alignments
    if tab.index >= len(alignments):
        window.show_error(f"Read in that way, {loaded.name} does not hold this alignment.")
        return
    # What is being aligned is the reading that the user has just turned down.
    jobs.board().cancel(tab.document)
    tab.document.edit("Open as", lambda _: alignments[tab.index], changes_residues=True)
    if loaded.path is not None:
        tab.set_file(loaded.disk_file(), tab.index, tab.document.history.revision)
    window.show_tab(tab)
    _finish_opening(window, tab, loaded)


def _bring_in(window: TabbedWindow, sources: Sequence[Source], intent: Intent, unsaved: bool = False) -> None:
    target = window.tab

    def read(task: Task) -> list[LoadedFile | RnaEditorError]:
        outcomes: list[LoadedFile | RnaEditorError] = []
        for number, source in enumerate(sources):
            task.report(number / len(sources), "")
            try:
                outcomes.append(_read(source))
            except RnaEditorError as error:
                is_genome = isinstance(source.place, Path) and holds_genome(source.place)
                outcomes.append(_GenomeError(f"{source.name} is a genome, too long to align.") if is_genome else error)
        return outcomes

    def place(outcomes: list[LoadedFile | RnaEditorError]) -> None:
        problems, front = [], window.tab
        window.banners.dismiss("error")
        if intent != "open" and front is target is not None and all(map(_is_genome, outcomes)):
            _search_in(window, sources)
            return
        genomes = [each for each, outcome in zip(sources, outcomes, strict=True) if isinstance(outcome, _GenomeError)]
        for outcome in sorted(outcomes, key=_is_probing):
            try:
                if isinstance(outcome, RnaEditorError):
                    raise outcome
                # Probing data that come together with their sequences are for the tab that those have just got.
                if _is_probing(outcome) and window.tab is not front and not all(map(_is_probing, outcomes)):
                    _merge(window, window.tab, outcome, "drop")
                elif not _merge(window, target, outcome, intent, len(sources) == 1):
                    _open(window, outcome, unsaved)
            except RnaEditorError as error:
                problems.append(str(error))
        if len(sources) == 1 and isinstance(outcomes[0], RnaEditorError) and outcomes[0].line:
            choice: dict[str, Callable[[], object]] = {_OPEN_AS: partial(_open_as, window, sources[0])}
            window.banners.post("error", problems[0], choice, warning=True)
        elif genomes and window.tab is not None:
            choice = {"Search for more members…": partial(_search_in, window, genomes)}
            window.banners.post("error", "\n".join(problems), choice, warning=len(problems) > len(genomes))
        elif genomes:
            window.show_error("\n".join(problems) + " To search a genome, open your RNAs first and then drop it here.")
        elif problems:
            window.show_error("\n".join(problems))

    if sources:
        jobs.start_job("Reading", read, place, window.widget)


def _search_in(window: TabbedWindow, genomes: Sequence[Source]) -> None:
    window.settings.set(GENOMES_KEY, [str(source.place) for source in genomes])
    window.trigger("search")


def _is_genome(outcome: LoadedFile | RnaEditorError) -> bool:
    """A FASTA file with a sequence far too long to be aligned can only be meant for a search."""
    if not (isinstance(outcome, LoadedFile) and outcome.path and outcome.contents.format == "fasta"):
        return isinstance(outcome, _GenomeError)
    return any(
        alignment.width >= SHORTEST_GENOME and not alignment.aligned for alignment in outcome.contents.alignments
    )


def _is_probing(outcome: LoadedFile | RnaEditorError) -> bool:
    return isinstance(outcome, LoadedFile) and outcome.contents.format == "probing"


def _merge(window: TabbedWindow, tab: Tab | None, loaded: LoadedFile, intent: Intent, alone: bool = True) -> bool:
    """Put it into the tab's document if it belongs there. False if it is to open on its own.

    An alignment that was not dropped `alone` opens without a question.
    """
    contents = loaded.contents
    if tab is None or tab not in window.tabs or (intent == "open" and contents.alignments):
        return False
    if contents.attachment is not None and contents.attachment.profile is not None:
        attach_profile(window, tab, contents.attachment.profile, loaded.name, contents.notices)
        return True
    if contents.attachment is not None and _attach(window, tab, contents.attachment, bool(contents.alignments)):
        return True
    if intent == "drop":
        new = contents.alignments[0]
        if len(contents.alignments) > 1:
            return False
        if new.aligned and len(new.rows) > 1:
            return alone and _join(window, tab, loaded)
        add = f"Add to {tab.title}"
        text = f"{loaded.name} has {counted(len(new.rows), 'sequence')}. Where should they go?"
        answer = ask(window.widget, "Add or open", text, ["Open in a new tab", add])
        if answer != add:
            return answer is None
    index = _choose_alignment(window, loaded)
    if index is not None:
        post_notices(window, tab, loaded, is_added=True)
        aligning.add_sequences(tab, contents.alignments[index])
    return True


def _join(window: TabbedWindow, tab: Tab, loaded: LoadedFile) -> bool:
    """Asks where a dropped alignment should go. False if it is to open on its own, as a file that is open does."""
    if loaded.path is not None and window.file_at(loaded.path, loaded.stamp) is not None:
        return False
    [new] = loaded.contents.alignments
    own_tab, whole, singly = "Open in a new tab", "Add and keep aligned", "Add row by row"
    text = f"{loaded.name} is an alignment of {counted(len(new.rows), 'row')}. It can be added to {tab.title} as it is"
    answer = ask(window.widget, "Add or open", f"{text}, or row by row without its gaps.", [own_tab, whole, singly])
    if answer in (whole, singly):
        post_notices(window, tab, loaded, is_added=True)
        aligning.add_sequences(tab, replace(new, aligned=answer == whole), keep_aligned=answer == whole)
    return answer != own_tab


def _attach(window: TabbedWindow, tab: Tab, attachment: formats.Attachment, has_sequence: bool) -> bool:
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
        chosen = choose(window.widget, "Attach", text, [rows[number].name for number in fitting], "Attach")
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


def _choose_alignment(window: TabbedWindow, loaded: LoadedFile) -> int | None:
    alignments = loaded.contents.require_alignments(loaded.name)
    if len(alignments) == 1:
        return 0
    text = f"{loaded.name} holds {len(alignments):,} alignments. Saving the one that you choose keeps the others."
    return choose(
        window.widget, "Choose an alignment", text, list(map(_summary, alignments, range(len(alignments)))), "Open"
    )


def _summary(alignment: Alignment, index: int) -> str:
    size = f"{counted(len(alignment.rows), 'row')}, {counted(alignment.width, 'column')}"
    return DOT.join(filter(None, (name_within_file(alignment, index), note_text(alignment.notes, "DE"), size)))


def _open(window: TabbedWindow, loaded: LoadedFile, unsaved: bool) -> None:
    index, contents = _choose_alignment(window, loaded), loaded.contents
    if index is None:
        return
    file = None
    if loaded.path is not None:
        window.note_file(loaded.path)
        file = window.file_at(loaded.path, loaded.stamp)
        is_read_otherwise = file is not None and loaded.source.options not in (BY_CONTENT, file.options)
        for other in window.tabs:
            if file is not None and other.file is file and other.index == index:
                window.show_tab(other)
                if is_read_otherwise:
                    _show_instead(window, other, loaded)
                return
        file = file if file and not is_read_otherwise else loaded.disk_file()
    tab = Tab(contents.alignments[index], loaded.name, window.recovery, None if index else loaded.counts)
    if file is not None:
        tab.set_file(file, index, tab.document.history.revision)
    elif unsaved:
        tab.mark_unsaved()
    window.add_tab(tab)
    _finish_opening(window, tab, loaded)


def _finish_opening(window: TabbedWindow, tab: Tab, loaded: LoadedFile) -> None:
    contents = loaded.contents
    post_notices(window, tab, loaded)
    tab.banners.dismiss("ragged")
    if contents.ragged is not None:
        tab.banners.post(
            "ragged", str(contents.ragged), {"Align all": partial(window.trigger, "align_all")}, warning=True
        )
    elif not tab.document.alignment.aligned:
        aligning.align_all(window)

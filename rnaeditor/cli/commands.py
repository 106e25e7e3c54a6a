"""One function a command. Each takes the parsed options, and returns an exit status or None for success.

Each imports what only it needs, so that the window and the other commands start sooner.
"""

import signal
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from rnaeditor.cli import console, inputs, outputs, reports
from rnaeditor.cli.figure_flags import figure_arguments
from rnaeditor.engine.runtime.task import Task, limit_cores
from rnaeditor.formats.names import one_word
from rnaeditor.model.alignment import Alignment, Note
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.marks import note_text


def window(options: Namespace) -> int:
    from rnaeditor.ui.app import main

    # Qt's loop would hold back a KeyboardInterrupt. Unsaved work is in the recovery files.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return main(options.files)


def align(options: Namespace) -> int:
    from rnaeditor.cli.batch import aligner_for
    from rnaeditor.engine.warmup import compile_for_aligning

    settings = _method_settings(options)
    settings |= {"orient": options.orient, "trim": options.trim, "pseudoknots": options.pseudoknots}
    settings["guide_tree"] = inputs.read_tree(options.guide_tree, options) if options.guide_tree else None
    sources = list(dict.fromkeys(inputs.expanded(options.files)))
    outputs.check_output(options, 1 if options.out_dir else len(sources))
    targets = {}
    if options.out_dir:
        paths = outputs.paths_in_folder(outputs.distinct_stems(sources), sources, options)
        targets = dict(zip(sources, paths, strict=True))
    failed = []

    def align_one(source: str, is_one_of_many: bool, alignment: Alignment, **watch: Any) -> Alignment:
        place = f"{inputs.name_of(source)}: " if len(sources) > 1 else ""
        if is_one_of_many and (name := note_text(alignment.notes, "ID")):
            place += f"{name}: "
        compile_for_aligning(Task(**watch), options.method)
        return aligner(alignment, **settings, notify=lambda notice: console.warn(place + notice), **watch)

    def align_file(source: str, task: Task) -> list[Alignment]:
        try:
            with inputs.about(source):
                read = inputs.read_every(source, options, as_sequences=True)
                done = _each(read, task, partial(align_one, source, len(read) > 1))
                if not targets:
                    return [_named(alignment, source) for alignment in done] if len(sources) > 1 else done
                outputs.deliver(done, options, targets[source])
        except RnaEditorError as error:
            if not targets or isinstance(error, Cancelled):
                raise
            console.error(str(error))
            failed.append(source)
        return []

    limit_cores(options.jobs)
    with _watched(options) as task, aligner_for(len(sources), task) as aligner:
        inner = task if len(sources) == 1 else task.quiet()
        results = task.map(lambda source: align_file(source, inner), sources, "Aligning")
    if not targets:
        outputs.deliver([alignment for result in results for alignment in result], options)
    elif failed and len(sources) > 1:
        console.error(f"{len(failed)} of {len(sources)} files could not be aligned.")
    return int(bool(failed))


def realign(options: Namespace) -> None:
    from rnaeditor.api import aligning

    settings = _method_settings(options)

    def realigned(alignment: Alignment, **watch: Any) -> Alignment:
        rows = inputs.row_names(alignment, options.rows) or None
        columns = None if options.columns is None else inputs.span(options.columns, alignment.width, "columns")
        return aligning.realign(alignment, rows, columns, loops=options.loops, mode=options.mode, **settings, **watch)

    _rewrite(options, realigned)


def add(options: Namespace) -> None:
    from rnaeditor.api import adding

    settings = _method_settings(options)
    outputs.check_output(options)
    with inputs.about(options.file):
        alignment = inputs.aligned(inputs.read_one(options.file, options))
    new = inputs.read_plain(options.new, inputs.reading(options, "--new-format"), as_sequences=not options.keep_aligned)
    if len(new) > 1:
        cause = f"There are {len(new)} alignments. Take one out with 'rnaeditor convert --select'."
        raise RnaEditorError(cause, source=inputs.name_of(options.new))
    with _watched(options) as task:
        choices = {"keep_aligned": options.keep_aligned, "orient": options.orient, "trim": options.trim}
        result = adding.add(alignment, new[0], **settings, **choices, notify=console.warn, **_watch(task))
    outputs.deliver([result], options)


def fold(options: Namespace) -> None:
    from rnaeditor.api import predicting

    settings = {"pseudoknots": options.pseudoknots, **options.parameters}
    _rewrite(options, lambda alignment, **watch: predicting.fold(alignment, **settings, **watch))


def convert(options: Namespace) -> None:
    outputs.deliver(inputs.read_every(options.file, options), options)


def check(options: Namespace) -> None:
    from rnaeditor.api import checking

    with inputs.about(options.file):
        alignment = inputs.aligned(inputs.read_one(options.file, options))
        with _watched(options) as task:
            report = checking.check(alignment, **options.parameters, **_watch(task))
    console.output(reports.check_as_json(report) if options.json else reports.check_in_words(report))


def covariation(options: Namespace) -> None:
    from rnaeditor.api import covarying
    from rnaeditor.cli.covariation_report import as_json, in_words

    with inputs.about(options.file):
        alignment = inputs.aligned(inputs.read_one(options.file, options))
        with _watched(options) as task:
            report = covarying.covariation(alignment, seed=options.seed, **_watch(task))
    console.output(as_json(report) if options.json else in_words(report))


def cluster(options: Namespace) -> None:
    from rnaeditor.api import clustering

    sequences = inputs.read_one(options.file, options, as_sequences=True)
    with _watched(options) as task:
        first = task.part(0, 0.7) if options.out_dir else task
        found = clustering.cluster(
            sequences, local=options.local, cutoff=options.cutoff, **options.parameters, **_watch(first)
        )
        labels = sorted(set(filter(None, found.labels))) if options.out_dir else []
        stems = [f"cluster_{label}" for label in labels]
        paths = outputs.paths_in_folder(stems, [options.file], options) if options.out_dir else []
        for place, (label, path) in enumerate(zip(labels, paths, strict=True)):
            part = task.part(0.7, 1).part(place / len(labels), (place + 1) / len(labels))
            outputs.deliver([found.alignment(label, **_watch(part))], options, path)
    console.output("".join(f"{name}\t{label or '-'}\n" for name, label in zip(found.names, found.labels, strict=True)))


def compare(options: Namespace) -> None:
    from rnaeditor.api import comparing

    def read(path: str, format_flag: str) -> Alignment:
        with inputs.about(path):
            found = inputs.read_plain(path, inputs.reading(options, format_flag))
            is_chosen = options.select is not None and len(found) > 1
            return inputs.aligned(inputs.selected(found, options.select) if is_chosen else inputs.only(found))

    test, reference = read(options.test, "--input-format"), read(options.reference, "--reference-format")
    with _watched(options) as task:
        scores = comparing.compare(test, reference, **_watch(task))
    console.output(reports.scores_as_json(scores) if options.json else reports.scores_in_words(scores))


def draw(options: Namespace) -> None:
    outputs.check_destination(options.output)
    alignment = inputs.read_one(options.file, options)
    arguments = figure_arguments(alignment, options)
    from rnaeditor.ui.figures import drawing

    with _watched(options) as task:
        drawing.draw(alignment, options.view, options.output, **arguments, **_watch(task))


def _method_settings(options: Namespace) -> dict[str, Any]:
    return {"method": options.method, "confidence": options.confidence, **options.parameters}


@contextmanager
def _watched(options: Namespace) -> Iterator[Task]:
    with console.progress_bar() as progress:
        yield Task(progress, options.cancel)


def _watch(task: Task) -> dict[str, Any]:
    """The arguments by which a call of the API reports to this task and is cancelled with it."""
    return {"progress": task.report if task.progress else None, "cancel": task.cancel}


def _each(alignments: list[Alignment], task: Task, change: Callable[..., Alignment]) -> list[Alignment]:
    if len(alignments) == 1:
        return [change(alignments[0], **_watch(task))]
    return task.map(lambda alignment: change(alignment, **_watch(task.quiet())), alignments, "Alignments")


def _rewrite(options: Namespace, change: Callable[..., Alignment]) -> None:
    """Changes each alignment of the file, and writes them all."""
    outputs.check_output(options)
    with inputs.about(options.file):
        alignments = [inputs.aligned(alignment) for alignment in inputs.read_every(options.file, options)]
        with _watched(options) as task:
            changed = _each(alignments, task, change)
    outputs.deliver(changed, options)


def _named(alignment: Alignment, source: str) -> Alignment:
    """Results that share one output are told apart by their files' names."""
    if note_text(alignment.notes, "ID") is not None:
        return alignment
    return replace(alignment, notes=(Note("ID", one_word(outputs.stem_of(source))), *alignment.notes))

"""The commands that read genomes: `search` and `extend`."""

from argparse import Namespace
from pathlib import Path

from rnaeditor.api import extending, searching
from rnaeditor.cli import console, inputs, outputs
from rnaeditor.engine.runtime.task import Progress
from rnaeditor.engine.search import engines
from rnaeditor.engine.search.infernal import CALIBRATING
from rnaeditor.formats.disk import write_text
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError


def search(options: Namespace) -> None:
    engine = engines.chosen_engine(options.engine)
    outputs.check_destination(options.table)
    if options.table and _same_file(options.table, options.output or inputs.STANDARD_STREAM):
        raise RnaEditorError("The table and the alignment would go to the same place. Give each a file of its own.")
    if options.table and _same_file(options.table, options.file):
        raise RnaEditorError("The table would replace the alignment. Choose another name.", source=options.table)
    alignment, databases = _inputs(options, options.table)
    choices = {name: getattr(options, name) for name in ("evalue", "rounds", "calibration", "method")}
    with console.progress_bar() as progress:
        watch = {"progress": progress or _calibration_notice(), "cancel": options.cancel}
        result = searching.search(alignment, databases, engine=engine, **choices, **watch, **options.parameters)
    outputs.deliver([result.alignment], options)
    if options.table == inputs.STANDARD_STREAM:
        console.output(result.table())
    elif options.table:
        write_text(options.table, result.table())
    added, known = sum(hit.accepted for hit in result.hits), sum(hit.known_as is not None for hit in result.hits)
    counts = f"Added, with an E-value up to {options.evalue:g}: {added:,}. In the alignment already: {known:,}."
    console.tell(f"{searching.summary(result)} {counts}")
    if advice := engines.advice(engine, bool(result.alignment.structure)):
        console.tell(advice)


def extend(options: Namespace) -> None:
    alignment, databases = _inputs(options)
    five, three = (options.bases if count is None else count for count in (options.five_prime, options.three_prime))
    rows = inputs.row_names(alignment, options.rows) or None
    with console.progress_bar() as progress:
        watch = {"notify": console.warn, "progress": progress, "cancel": options.cancel}
        longer = extending.extend(
            alignment, databases, five, three, rows=rows, method=options.method, **watch, **options.parameters
        )
    outputs.deliver([longer], options)


def _calibration_notice() -> Progress:
    """Without a terminal there is no progress bar, and a log would be silent for minutes."""
    told: set[str] = set()

    def tell(_: float, activity: str) -> None:
        if activity.lower().endswith(CALIBRATING.lower()) and activity not in told:
            told.add(activity)
            console.tell(f"{activity}. Infernal needs minutes for this, and far longer for a large RNA.")

    return tell


def _inputs(options: Namespace, table: str | None = None) -> tuple[Alignment, list[str]]:
    outputs.check_output(options)
    databases = inputs.expanded(options.databases)
    if inputs.STANDARD_STREAM in databases:
        raise RnaEditorError("A database must be a file, not standard input.")
    for target in filter(None, (options.output, table)):
        if any(_same_file(target, database) for database in databases):
            raise RnaEditorError("A result would replace this database. Choose another name.", source=target)
    with inputs.about(options.file):
        return inputs.aligned(inputs.read_one(options.file, options)), databases


def _same_file(first: str, second: str) -> bool:
    return Path(first).resolve() == Path(second).resolve()

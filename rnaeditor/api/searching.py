"""Searching genomes for more members of a family."""

import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any

from rnaeditor.api.adding import add, with_own_structure
from rnaeditor.api.arguments import AlignmentLike, PathsLike, as_aligned, as_databases, as_task, is_whole
from rnaeditor.engine.methods import DEFAULT_METHOD, method_named
from rnaeditor.engine.runtime.task import Progress, Task
from rnaeditor.engine.search import engines
from rnaeditor.engine.search.candidates import Add, Candidates, key_of
from rnaeditor.engine.search.hits import Hit, status_of
from rnaeditor.engine.search.rounds import search_in_rounds
from rnaeditor.formats import database
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError, wrong_type

MOST_ROUNDS = 20
_TITLES = (
    "name sequence start end strand score evalue truncated round added status nearest identity pairs_formed file "
    "description"
)


@dataclass(frozen=True, eq=False)
class SearchResult:
    """What `search` found.

    Attributes
    ----------
    alignment
        The alignment with the accepted hits below its own rows.
    hits
        Every `Hit` with an E-value up to 10, or up to the threshold if that is higher. The best comes first.
    engine
        The engine that was used: "infernal" or "hmmer".
    rounds
        How many rounds were run. A search stops after one that accepts nothing.
    bases
        The size of the database.

    Examples
    --------
    >>> import pathlib, tempfile, rnaeditor
    >>> gene = "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCA"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     genome = pathlib.Path(folder, "genome.fa")
    ...     _ = genome.write_text(f">chr1\\n{'A' * 50}{gene.replace('GAAG', 'GUAG')}{'A' * 50}\\n")
    ...     result = rnaeditor.search({"tRNA": gene}, genome, engine="hmmer")
    >>> result.with_hits(hit for hit in result.hits if hit.identity < 0.9).names
    ('tRNA',)
    >>> result.table().splitlines()[1].split()[:5]
    ['chr1/51-123', 'chr1', '51', '123', '+']
    """

    alignment: Alignment
    hits: tuple[Hit, ...] = field(repr=False)
    engine: str
    rounds: int
    bases: int
    _candidates: Candidates = field(repr=False)

    def with_hits(self, hits: Iterable[Hit]) -> Alignment:
        """The first alignment with your own choice of `hits`. Those that it had already are not added again."""
        chosen, listed = list(hits), set(map(key_of, self.hits))
        for hit in chosen:
            if not isinstance(hit, Hit) or key_of(hit) not in listed:
                raise wrong_type("hits", "some of this search's hits", hit)
        return self._candidates.with_only(chosen)

    def table(self) -> str:
        """The hits as tab-separated text, with a line of titles."""
        return as_table(self.hits)


def search(
    alignment: AlignmentLike,
    databases: PathsLike,
    *,
    engine: str | None = None,
    evalue: float = engines.DEFAULT_EVALUE,
    rounds: int = 1,
    calibration: float = engines.QUICK_CALIBRATION,
    method: str = DEFAULT_METHOD,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    **parameters: Any,
) -> SearchResult:
    """Searches genomes for more members of a family, and fits the hits into its alignment with `add`.

    The new rows are named `sequence/start-end`, and have their score and E-value as notes. No place is added twice.

    Parameters
    ----------
    alignment
        The alignment, or the path of its file, or a dict of names and gapped sequences. One sequence will do.
    databases
        The path of a FASTA file of genomes or contigs, gzipped or not, or several paths. They are read as a stream.
    engine
        "infernal", which uses the structure too, or "hmmer". By default it is Infernal if that is on the PATH.
    evalue
        Hits with an E-value up to this are accepted.
    rounds
        How many times to search at most, each time with the hits that were accepted so far.
    calibration
        For Infernal, the megabases of random sequence to which E-values are fitted. Its own default is 1.6.
    method
        The aligner that fits the hits in: "posterior", "stral", "mxscarna", "pmmulti" or "foldalignm".
    progress
        Called on your thread with the share done, from 0 to 1, and a word on what is happening.
    cancel
        Once this event is set, the engine's processes are ended and the call raises `Cancelled`.
    **parameters
        The method's command-line flags, with `_` for `-`, such as `temperature` and `max_memory`.

    Returns
    -------
    SearchResult
        The larger alignment, all the hits, and the engine that was used.

    Examples
    --------
    >>> import pathlib, tempfile, rnaeditor
    >>> gene = "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCA"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     genome = pathlib.Path(folder, "genome.fa")
    ...     _ = genome.write_text(f">chr1\\n{'A' * 50}{gene.replace('GAAG', 'GUAG')}{'A' * 50}\\n")
    ...     result = rnaeditor.search({"tRNA": gene}, genome, engine="hmmer")
    >>> result.alignment.names
    ('tRNA', 'chr1/51-123')
    """
    task, engine = as_task(progress, cancel), engines.chosen_engine(engine)
    method_named(method).configured(parameters)
    low, high = engines.CALIBRATION_LIMITS
    if not (_is_number(evalue) and 0 < evalue < math.inf):
        raise RnaEditorError(f"The E-value must be a number above 0, not {evalue!r}.")
    if not (is_whole(rounds) and 1 <= rounds <= MOST_ROUNDS):
        raise RnaEditorError(f"The rounds must be a whole number from 1 to {MOST_ROUNDS}, not {rounds!r}.")
    if not (_is_number(calibration) and low <= calibration <= high):
        raise RnaEditorError(f"The calibration must be from {low:g} to {high:g} megabases, not {calibration!r}.")
    alignment, pieces = as_aligned(alignment), partial(database.pieces, as_databases(databases))
    fit = adding_with(method, parameters)
    found = search_in_rounds(with_own_structure(alignment), pieces, engine, evalue, rounds, calibration, fit, task)
    larger = found.candidates.with_only([hit for hit in found.hits if hit.accepted])
    task.report(1, "Done")
    return SearchResult(larger, found.hits, engine, found.rounds, found.bases, found.candidates)


def adding_with(method: str, parameters: dict[str, Any]) -> Add:
    """`add` without its notices: the engine has settled each hit's strand."""

    def added(alignment: Alignment, new: Alignment, task: Task) -> Alignment:
        def report(done: float, _: str) -> None:
            task.report(done, "Fitting the hits")

        return add(alignment, new, method, notify=lambda _: None, progress=report, cancel=task.cancel, **parameters)

    return added


def candidates_of(result: SearchResult) -> Candidates:
    """For the window, which keeps them as the user's choice changes."""
    return result._candidates


def summary(result: SearchResult) -> str:
    """What was searched, and with which engine."""
    size = f"{result.bases / 1e6:,.1f} Mb" if result.bases >= 100_000 else f"{result.bases:,} bases"
    rounds = f" in {result.rounds} rounds" * (result.rounds > 1)
    hits = f"{len(result.hits):,} hit{'s' * (len(result.hits) != 1)}" if result.hits else "no hits"
    return f"{engines.ENGINES[result.engine]} searched {size}{rounds} and lists {hits}."


def as_table(hits: Iterable[Hit]) -> str:
    return "".join("\t".join(cells) + "\n" for cells in (_TITLES.split(), *map(_cells, hits)))


def _cells(hit: Hit) -> list[str]:
    place = _as_text(hit.name), _as_text(hit.sequence), str(hit.start), str(hit.end), hit.strand
    found = f"{hit.score:.1f}", f"{hit.evalue:.2g}", hit.truncated or "no", str(hit.round)
    verdict = "yes" if hit.accepted else "no", status_of(hit), _as_text(hit.known_as or hit.nearest or "")
    shares = ("" if share is None else f"{share:.2f}" for share in (hit.identity, hit.pairs_formed))
    return [*place, *found, *verdict, *shares, _as_text(hit.file), _as_text(hit.description)]


def _as_text(text: str) -> str:
    """So that a spreadsheet takes it neither for a formula nor for the start of a quotation."""
    text = " ".join(text.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@", '"')) else text


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)

"""Searching by sequence alone, with pyhmmer's nhmmer (Wheeler and Eddy 2013). It releases the GIL while it works."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from pyhmmer import easel, plan7

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.search.query import Match, Query, batches, piece_length, place_in
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.genomes import Piece

_DNA = easel.Alphabet.dna()
_BATCH_BASES = 1_000_000
# A call cannot be interrupted, so each gets no more than this, or one piece.
_BASES_PER_CALL = 100_000
# A hit that lacks no more of the model than this at one end is taken to be a whole gene whose end has diverged.
_LONGEST_COMPLETED_END = 40


class HmmerModel:
    batch_bases = _BATCH_BASES

    def __init__(self, query: Query, task: Task) -> None:
        task.report(0, "Building the model")
        rows = [easel.TextSequence(name=name, sequence=text.replace("U", "T")) for name, text in query.named_texts()]
        with _in_its_own_words():
            builder, background = plan7.Builder(_DNA), plan7.Background(_DNA)
            if len(rows) == 1:
                self._hmm = builder.build(rows[0].digitize(_DNA), background)[0]
            else:
                self._hmm = builder.build_msa(easel.TextMSA(name="family", sequences=rows).digitize(_DNA), background)[
                    0
                ]
        # pyhmmer does not tell its own limit, which is about twice the model's length.
        self.longest_hit = 4 * self._hmm.M + 500
        self._idle: list[plan7.LongTargetsPipeline] = []

    def search(self, pieces: Sequence[Piece], database_bases: int, evalue: float, task: Task) -> list[Match]:
        calls = list(batches(pieces, _BASES_PER_CALL))
        found = task.map(partial(self._matches, database_bases, evalue), calls, "Searching")
        return [match for matches in found for match in matches]

    def _matches(self, database_bases: int, evalue: float, pieces: Sequence[Piece]) -> list[Match]:
        targets = (
            easel.TextSequence(name=str(number), sequence=piece.letters.decode()).digitize(_DNA)
            for number, piece in enumerate(pieces)
        )
        with _in_its_own_words(), self._pipeline() as pipeline:
            # Z is in megabases of one strand. A search writes to its model, so each thread needs a copy.
            pipeline.Z, pipeline.E = database_bases / 1e6, evalue
            hits = pipeline.search_hmm(self._hmm.copy(), easel.DigitalSequenceBlock(_DNA, targets))
        return [self._completed(pieces[int(hit.name)], hit) for hit in hits.reported if hit.evalue <= evalue]

    @contextmanager
    def _pipeline(self) -> Iterator[plan7.LongTargetsPipeline]:
        """One that no other thread is using. A new one for each call would fragment the heap by tens of megabytes."""
        try:
            pipeline = self._idle.pop()
        except IndexError:
            # One window holds any piece: pyhmmer may report a hit twice where its own windows overlap.
            pipeline = plan7.LongTargetsPipeline(_DNA, block_length=piece_length(self) + 2 * self.longest_hit)
        yield pipeline
        pipeline.clear()
        self._idle.append(pipeline)

    def _completed(self, piece: Piece, hit: plan7.Hit) -> Match:
        """nhmmer's alignments are local, and often stop short of a helix whose bases vary. Such ends are put back."""
        aligned = hit.best_domain.alignment
        place = place_in(piece, aligned.target_from, aligned.target_to)
        missing = aligned.hmm_from - 1, self._hmm.M - aligned.hmm_to
        head, tail = (count if count <= _LONGEST_COMPLETED_END else 0 for count in missing)
        gained = place.widened(head, 0, piece.span).length, place.widened(0, tail, piece.span).length
        truncated = gained[0] < place.length + missing[0], gained[1] < place.length + missing[1]
        return Match(piece, place.widened(head, tail, piece.span), hit.score, hit.evalue, truncated)


@contextmanager
def _in_its_own_words() -> Iterator[None]:
    try:
        yield
    except (ValueError, RuntimeError, OverflowError) as failure:
        raise RnaEditorError(f"HMMER failed: {failure}") from failure

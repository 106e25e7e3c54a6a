"""Searching by sequence and structure, with Infernal's cmbuild, cmcalibrate and cmsearch (Nawrocki and Eddy 2013)."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from rnaeditor.engine.runtime.cache import fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.search import model_store
from rnaeditor.engine.search.programs import run, scratch_folder
from rnaeditor.engine.search.query import Match, Query, place_in
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.genomes import Piece

PROGRAMS = ("cmbuild", "cmcalibrate", "cmsearch")
CALIBRATING = "Calibrating the model"

_BATCH_BASES = 2_000_000
_LENGTHS = re.compile(rb"^CLEN +(\d+)\nW +(\d+)$", re.MULTILINE)
# cmcalibrate draws a bar of this many '=' after a '['.
_BAR, _BAR_LENGTH = re.compile(rb"\[(=+)"), 40
# A local hit that lacks no more of the model than this at one end still counts as whole.
_SLACK = 10


def missing_programs() -> list[str]:
    return [name for name in PROGRAMS if shutil.which(name) is None]


def is_calibrated(query: Query, calibration: float) -> bool:
    """Whether a search could start at once. cmsearch treats a model without pairs as an HMM, which needs none."""
    return not query.pairs or model_store.stored(_key(query, calibration)) is not None


class InfernalModel:
    batch_bases = _BATCH_BASES

    def __init__(self, query: Query, calibration: float, task: Task) -> None:
        """`calibration` is the megabases of random sequence to which the E-values are fitted."""
        key = _key(query, calibration)
        kept = model_store.stored(key)
        self._text = kept or _built(query, calibration, task)
        lengths = _LENGTHS.search(self._text)
        if lengths is None:
            raise RnaEditorError("cmbuild wrote no model that can be read. Infernal 1.1 or later is needed.")
        if query.pairs and not kept:
            model_store.store(key, self._text)
        self._columns = int(lengths[1])
        self.longest_hit = 2 * max(self._columns, int(lengths[2]))

    def search(self, pieces: Sequence[Piece], database_bases: int, evalue: float, task: Task) -> list[Match]:
        # -Z counts both strands. It also sets the filters, so that each batch is searched as the whole would be.
        options = ["-Z", f"{2 * database_bases / 1e6:.6f}", "-E", f"{evalue:g}", "--cpu", _threads(task), "--noali"]
        with scratch_folder() as folder:
            (folder / "family.cm").write_bytes(self._text)
            with (folder / "pieces.fa").open("wb") as file:
                file.writelines(b">%d\n%b\n" % (number, piece.letters) for number, piece in enumerate(pieces))
            files = ["--tformat", "fasta", "--tblout", "hits.txt", "family.cm", "pieces.fa"]
            run(["cmsearch", *options, *files], folder, task)
            lines = (folder / "hits.txt").read_text("ascii", "replace").splitlines()
        return [self._match(line, pieces) for line in lines if line.strip() and not line.startswith("#")]

    def _match(self, line: str, pieces: Sequence[Piece]) -> Match:
        try:
            name, _, _, _, _, model_from, model_to, first, last, _, cut, _, _, _, score, evalue, *_ = line.split()
            piece = pieces[int(name)]
            truncated = (
                "5'" in cut or int(model_from) - 1 > _SLACK,
                "3'" in cut or self._columns - int(model_to) > _SLACK,
            )
            return Match(piece, place_in(piece, int(first), int(last)), float(score), float(evalue), truncated)
        except (ValueError, IndexError):
            raise RnaEditorError(f"cmsearch wrote a line that cannot be read: {line}") from None


def _built(query: Query, calibration: float, task: Task) -> bytes:
    def show_calibration(output: bytes) -> None:
        bar = _BAR.search(output)
        task.report(min(len(bar[1]) / _BAR_LENGTH, 1) if bar else 0, CALIBRATING)

    task.report(0, "Building the model")
    with scratch_folder() as folder:
        (folder / "family.sto").write_text(query.as_stockholm(), "ascii")
        run(["cmbuild", "family.cm", "family.sto"], folder, task)
        if query.pairs:
            options = ["-L", f"{calibration:g}", "--noforecast", "--cpu", _threads(task)]
            run(["cmcalibrate", *options, "family.cm"], folder, task, show_calibration)
        return (folder / "family.cm").read_bytes()


def _threads(task: Task) -> str:
    """Infernal counts the threads beside its main one."""
    return str(task.workers if task.workers > 1 else 0)


def _key(query: Query, calibration: float) -> bytes:
    """Another installation of Infernal may build another model."""
    program = shutil.which("cmbuild")
    return fingerprint(query.as_stockholm(), float(calibration), program and Path(program).stat().st_mtime)

"""A helper process: all of our calls into ViennaRNA, answered over standard input and output.

It is run as a script and imports nothing of ours, so that it starts at once. Sequences arrive clean (ACGUN, and `-` in
alignments). Positions are 0-based on both sides of the pipe.
"""

import math
import os
import pickle
import signal
import sys
import tempfile
from array import array
from collections.abc import Iterable
from pathlib import Path
from typing import Any

try:
    import RNA
except Exception as failure:  # a broken installation can raise anything
    _import_failure = f"{type(failure).__name__}: {failure}"
else:
    _import_failure = ""

SMALLEST_PROBABILITY = 1e-4
# ViennaRNA reports an overflow as an ensemble energy of 100,000.
_OVERFLOW = 50_000
_USUAL_ENERGIES = "Turner2004"
# A second opinion beside the rows' own folds, and on the training set the better one for alignments.
_CONSENSUS_ENERGIES = "Andronescu2007"
_loaded_energies = _USUAL_ENERGIES

Pair = tuple[int, int]
Packed = tuple[bytes, bytes, bytes]


def energy_tables() -> str:
    """The text of a parameter file with the energies that are loaded."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "energies.par")
        RNA.params_save(str(path))
        return path.read_text()


def has_default_energies() -> bool:
    return not _import_failure and not RNA.last_parameter_file()


def consensus_probabilities(rows: list[str], temperature: float, span: int) -> Packed:
    """RNAalifold's probabilities, from an ensemble made broader so that it still names the runners-up."""
    return _ensemble(
        _compound(rows, _CONSENSUS_ENERGIES, temperature=temperature, max_bp_span=span or -1, betaScale=1.4)
    )


def consensus_structure(rows: list[str], temperature: float, span: int) -> list[Pair]:
    return _pairs(_compound(rows, _CONSENSUS_ENERGIES, temperature=temperature, max_bp_span=span or -1).mfe()[0])


def best_structure(sequence: str | list[str], temperature: float, span: int = 0) -> tuple[list[Pair], float]:
    """The minimum free energy structure and its energy, of a sequence or (by RNAalifold) of rows."""
    brackets, energy = _compound(sequence, temperature=temperature, max_bp_span=span or -1).mfe()
    return _pairs(brackets), energy


def _compound(sequence: str | list[str], energies: str = _USUAL_ENERGIES, options: int = 0, **model: Any) -> Any:
    """The energy tables are global to the process, and slow to load."""
    global _loaded_energies
    if energies != _loaded_energies:
        getattr(RNA, f"params_load_RNA_{energies}")()
        _loaded_energies = energies
    return RNA.fold_compound(sequence, RNA.md(**model), options or RNA.OPTION_DEFAULT)


def _ensemble(compound: Any) -> Packed:
    for rescale in (False, True):
        if rescale:
            compound.exp_params_rescale(compound.mfe()[1])
        if abs(compound.pf()[1]) < _OVERFLOW:
            entries = compound.plist_from_probs(SMALLEST_PROBABILITY)
            found = [(entry.i - 1, entry.j - 1, entry.p) for entry in entries if entry.type == 0]
            if all(math.isfinite(p) and p < 1.01 for _, _, p in found):
                return _pack(found)
    # No ensemble fits in floating point: the best structure is the nearest thing to one.
    return _pack((i, j, 1.0) for i, j in _pairs(compound.mfe()[0]))


def _pairs(brackets: str) -> list[Pair]:
    return [(i - 1, j - 1) for i, j in enumerate(RNA.ptable(brackets)) if 0 < i < j]


def _pack(entries: Iterable[tuple[int, int, float]]) -> Packed:
    ordered = sorted(entries)
    return (
        array("i", [entry[0] for entry in ordered]).tobytes(),
        array("i", [entry[1] for entry in ordered]).tobytes(),
        array("f", [min(entry[2], 1.0) for entry in ordered]).tobytes(),
    )


def _die_with_parent(lifeline: int) -> None:
    """Linux sends SIGIO when the pipe's other end closes, and its default action ends us even inside a long fold."""
    import fcntl

    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Whatever the C library prints must not land among the answers.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    while True:
        try:
            calls: list[tuple[str, tuple[Any, ...]]] = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        answer: Any
        try:
            if _import_failure:
                answer = ImportError(_import_failure)
            else:
                answer = [globals()[name](*arguments) for name, arguments in calls]
        except MemoryError:
            answer = MemoryError()
        except Exception as failure:
            answer = RuntimeError(f"ViennaRNA failed: {failure!r}")
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    if sys.argv[1:]:
        _die_with_parent(int(sys.argv[1]))
    _serve()

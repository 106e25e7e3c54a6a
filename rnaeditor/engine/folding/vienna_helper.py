"""All of our calls into ViennaRNA. As a helper process, it answers them over standard input and output.

Only the energy tables are read without one. As a script it imports nothing of ours, so that it starts at once.
Sequences arrive clean (ACGUN, and `-` in alignments). Positions are 0-based on both sides of the pipe.
"""

import os
import pickle
import signal
import sys
import tempfile
from pathlib import Path
from typing import Any

try:
    import RNA
except Exception as failure:  # a broken installation can raise anything
    _import_failure = f"{type(failure).__name__}: {failure}"
else:
    _import_failure = ""

Pair = tuple[int, int]


def energy_tables() -> str:
    """The text of a parameter file with the energies that are loaded."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "energies.par")
        RNA.params_save(str(path))
        return path.read_text()


def has_default_energies() -> bool:
    return not _import_failure and not RNA.last_parameter_file()


def best_structure(sequence: str | list[str], temperature: float, span: int = 0) -> tuple[list[Pair], float]:
    """The minimum free energy structure and its energy, of a sequence or (by RNAalifold) of rows."""
    brackets, energy = RNA.fold_compound(sequence, RNA.md(temperature=temperature, max_bp_span=span or -1)).mfe()
    return _pairs(brackets), energy


def _pairs(brackets: str) -> list[Pair]:
    return [(i - 1, j - 1) for i, j in enumerate(RNA.ptable(brackets)) if 0 < i < j]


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

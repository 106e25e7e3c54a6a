"""Every aligner that is measured, ours included, as the shell command that a user would type."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import rnaeditor
from benchmarks.reference import Case
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment

RNAEDITOR = [sys.executable, "-m", "rnaeditor"]
# From in.fa to standard output. All are Debian's packages.
ALIGNERS = {
    "MAFFT G-INS-i": "mafft --globalpair --maxiterate 1000 --quiet --preservecase in.fa",
    "MUSCLE 5": "muscle -align in.fa -output out.fa -threads 1 >&2 && cat out.fa",
    "ProbCons-RNA": "probcons-RNA in.fa",
    "ClustalW": "clustalw -infile=in.fa -type=DNA -output=fasta -outfile=out.fa >&2 && cat out.fa",
}
# From in.sto (in.fa is the same alignment) and new.fa.
ADDERS = {
    "rnaeditor add": f"{shlex.join(RNAEDITOR)} add in.sto new.fa",
    "cmalign": "cmbuild model in.sto >&2 && cmalign -g --notrunc --cpu 0 --mapali in.sto model new.fa",
    "MAFFT --add": "mafft --localpair --quiet --preservecase --add new.fa in.fa",
}


def run_command(command: str, inputs: dict[str, Alignment]) -> Alignment | None:
    """The alignment that the command prints, or None if it fails."""
    with tempfile.TemporaryDirectory() as folder:
        for name, alignment in inputs.items():
            rnaeditor.write(
                alignment, Path(folder, name), "fasta" if name.endswith(".fa") else "stockholm", notify=_ignore
            )
        done = subprocess.run(command, shell=True, cwd=folder, capture_output=True)
        if done.returncode == 127:
            sys.exit(f"A program is missing: {done.stderr.decode().strip()}")
        Path(folder, "result").write_bytes(done.stdout)
        return _result(Path(folder, "result"))


def run_other(name: str, cases: Sequence[Case]) -> list[Alignment | None]:
    return Task().map(lambda case: run_command(ALIGNERS[name], {"in.fa": case.sequences}), cases, name)


def children_seconds() -> float:
    """The processor time of all commands so far."""
    return os.times().children_user + os.times().children_system


def run_ours(
    cases: Sequence[Case], *flags: str, checkout: Path | None = None
) -> tuple[list[Alignment | None], float, float]:
    """One `rnaeditor align` for all cases: the results, its wall time, and its peak memory in GB, workers included.

    `checkout` is the folder of another version.
    """
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.fa") for number in range(len(cases))]
        for case, file in zip(cases, files, strict=True):
            rnaeditor.write(case.sequences, file, "fasta", notify=_ignore)
        started, peak = time.perf_counter(), 0.0
        with subprocess.Popen([*RNAEDITOR, "align", *files, "--out-dir", folder, *flags], cwd=checkout) as process:
            while process.poll() is None:
                peak = max(peak, _peak_gigabytes(process.pid))
                time.sleep(0.05)
        seconds = time.perf_counter() - started
        return [_result(file.with_suffix(".sto")) for file in files], seconds, peak


def _peak_gigabytes(process: int) -> float:
    """The sum of the high-water marks of a process and its children; 0 where there is no /proc."""
    try:
        status = Path(f"/proc/{process}/status").read_text()
        children = [
            child for file in Path(f"/proc/{process}/task").glob("*/children") for child in file.read_text().split()
        ]
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9 + sum(
            _peak_gigabytes(int(child)) for child in children
        )
    except (OSError, IndexError):
        return 0.0


def _result(file: Path) -> Alignment | None:
    try:
        return rnaeditor.read(file, notify=_ignore)
    except rnaeditor.RnaEditorError:
        return None


def _ignore(notice: str) -> None:
    """Repairs, such as of other programs' names, do not bear on a score."""

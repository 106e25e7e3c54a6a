"""How long the check of a deep alignment takes: the first one beside an earlier release's, and the one after an edit.

RELEASE is a folder with the source of the earlier release. The second figure needs a display.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.tables import table_head, table_row

# It uses only what every release has. A few rows load the kernels first.
_FIRST_CHECK = """
import dataclasses, sys, time
import rnaeditor
alignment = rnaeditor.read(sys.argv[1])
rnaeditor.check(dataclasses.replace(alignment, rows=alignment.rows[:4]))
started = time.perf_counter(), time.process_time()
found = rnaeditor.check(alignment).suggestions if sys.argv[2] == "whole" else ()
print(time.perf_counter() - started[0], started[1], len(found))
"""


def first_check(source: Path, seed: Path) -> tuple[float, float, int]:
    """Seconds, CPU seconds with those of any helper processes, and the number of fixes."""

    def run(part: str) -> tuple[float, float, int]:
        before, environment = sum(os.times()[2:4]), os.environ | {"PYTHONPATH": str(source)}
        command = [sys.executable, "-c", _FIRST_CHECK, str(seed.resolve()), part]
        printed = subprocess.run(command, cwd=source, env=environment, check=True, capture_output=True, text=True)
        seconds, loading, fixes = printed.stdout.split()
        return float(seconds), sum(os.times()[2:4]) - before - float(loading), int(fixes)

    # A run without the check tells what it costs to start the helpers and to exit.
    (_, overhead, _), (seconds, cpu_seconds, fixes) = run("start"), run("whole")
    return seconds, cpu_seconds - overhead, fixes


def after_an_edit(seeds: list[Path]) -> None:
    from benchmarks.driving import all_quiet, fresh_application, run_until
    from rnaeditor import read
    from rnaeditor.ui.panels.suggestions.panel import SuggestionsPanel

    table_head("after accepting a fix", "seconds until the list is current", "CPU seconds")
    with fresh_application() as app:
        window = app.window
        app.start([])
        for seed in seeds:
            window.open_alignment(read(seed), seed.name)
            listing = window.panel(SuggestionsPanel).list
            run_until(all_quiet(), lambda: window.trigger("check"))
            fix = next(finding for finding in listing.findings if finding.kind == "fix")
            started = time.perf_counter(), time.process_time()
            listing.accepted.emit([fix], list(fix.remedies))
            run_until(lambda listing=listing: not listing.stale)  # type: ignore[misc]
            table_row(seed.stem, f"{time.perf_counter() - started[0]:.2f}", f"{time.process_time() - started[1]:.2f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seeds", type=Path, nargs="+", metavar="SEED")
    parser.add_argument("--release", type=Path, metavar="RELEASE", help="compare the first check of the first SEED")
    options = parser.parse_args()
    if options.release:
        old, new = (
            first_check(source.resolve(), options.seeds[0])
            for source in (options.release, Path(__file__).parent.parent)
        )
        table_head(f"first check of {options.seeds[0].stem}", "seconds", "CPU seconds", "fixes")
        for name, (seconds, cpu_seconds, fixes) in (("the release", old), ("now", new)):
            table_row(name, f"{seconds:.1f}", f"{cpu_seconds:.1f}", str(fixes))
        table_row("ratio (target 3)", f"{old[0] / new[0]:.1f}", f"{old[1] / new[1]:.1f}", "")
    after_an_edit(options.seeds)

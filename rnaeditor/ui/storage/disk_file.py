"""A file that documents came from or were saved to."""

from dataclasses import dataclass
from pathlib import Path

from rnaeditor.model.alignment import Alignment

# The time of the last change in nanoseconds, and the size.
Stamp = tuple[int, int]


def stamp_of(path: Path) -> Stamp | None:
    """None if there is no such file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


@dataclass(eq=False)
class DiskFile:
    """Shared by all tabs that show one of its alignments, so that saving one keeps what the others saved."""

    path: Path
    format: str
    # As last read or written.
    alignments: list[Alignment]
    stamp: Stamp | None

    @property
    def changed_on_disk(self) -> bool:
        return stamp_of(self.path) != self.stamp

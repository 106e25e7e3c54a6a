"""A file that documents came from or were saved to."""

from dataclasses import dataclass
from pathlib import Path

from rnaeditor.formats import ReadOptions
from rnaeditor.model.alignment import Alignment
from rnaeditor.ui.storage.source import BY_CONTENT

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
    # How it was read. Both lapse once we have written it.
    options: ReadOptions = BY_CONTENT
    encoding_guessed: bool = False

    @property
    def changed_on_disk(self) -> bool:
        return stamp_of(self.path) != self.stamp

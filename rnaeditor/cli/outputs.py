"""Where results go: standard output, a file, or a folder."""

import io
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from rnaeditor import formats
from rnaeditor.api.files import write
from rnaeditor.cli import console
from rnaeditor.cli.inputs import STANDARD_STREAM, name_of
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError


def check_destination(path: str | None) -> None:
    """So that a long job is not lost to a typing error."""
    if path and path != STANDARD_STREAM:
        if Path(path).is_dir():
            raise RnaEditorError("This is a folder, not a file.", source=path)
        if not Path(path).parent.is_dir():
            raise RnaEditorError("The file cannot be written: its folder does not exist.", source=path)


def check_output(options: Namespace, count: int = 1) -> None:
    """Whether `deliver` could write this many alignments."""
    check_destination(options.output)
    formats.check_count(count, options.format or formats.format_to_write(options.output or STANDARD_STREAM))


def deliver(alignments: Sequence[Alignment], options: Namespace, path: str | Path | None = None) -> None:
    """To `path`, or where -o says. The format is that of --format, or of the file's extension, or Stockholm."""
    path = path or options.output or STANDARD_STREAM
    if path == STANDARD_STREAM:
        text = io.StringIO()
        write(alignments, text, options.format, rfam=options.rfam, notify=console.warn)
        console.output(text.getvalue())
    else:
        write(alignments, path, options.format, rfam=options.rfam, notify=lambda text: console.warn(f"{path}: {text}"))


def stem_of(path: str) -> str:
    return "stdin" if path == STANDARD_STREAM else Path(path.removesuffix(".gz")).stem


def paths_in_folder(stems: Sequence[str], sources: Sequence[str], options: Namespace) -> list[Path]:
    """A file in --out-dir, which is made if need be, for each stem. None of them may be one of the `sources`."""
    folder = Path(options.out_dir)
    extension = formats.FORMATS[options.format or formats.DEFAULT_FORMAT].extensions[0]
    paths = [folder / f"{stem}{extension}" for stem in stems]
    inputs = {_identity(Path(source)) for source in sources if source != STANDARD_STREAM} - {None}
    for path in paths:
        if _identity(path) in inputs:
            raise RnaEditorError("A result would replace this input file. Choose another --out-dir.", source=str(path))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as failure:
        raise RnaEditorError(f"The folder cannot be made: {failure.strerror}.", source=str(folder)) from failure
    return paths


def distinct_stems(sources: Sequence[str]) -> list[str]:
    seen: dict[str, str] = {}
    for source in sources:
        # Letter case makes no difference on the usual file systems of Windows and macOS.
        stem = stem_of(source).casefold()
        if stem in seen:
            clash = f"{name_of(seen[stem])} and {name_of(source)}"
            raise RnaEditorError(f"The results of {clash} would have the same name. Rename one, or align it apart.")
        seen[stem] = source
    return [stem_of(source) for source in sources]


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino

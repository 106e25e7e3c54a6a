"""Reading and writing bytes, with failures as plain messages."""

import gzip
import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from rnaeditor.formats.decoding import MOST_BYTES, check_size
from rnaeditor.model.errors import RnaEditorError

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    file = Path(path)
    try:
        if file.is_dir():
            raise RnaEditorError("This is a folder, not a file.")
        check_size(file.stat().st_size)
        with file.open("rb") as stream:
            # A pipe has no size to check beforehand.
            return stream.read() if file.is_file() else stream.read(MOST_BYTES + 1)
    except OSError as failure:
        raise unreadable(failure) from failure


def unreadable(failure: OSError) -> RnaEditorError:
    return RnaEditorError(f"The file cannot be read: {_reason(failure)}.")


def write_text(path: PathLike, text: str) -> None:
    """As UTF-8, and gzipped if the name ends in .gz."""
    data = text.encode(errors="replace")
    write_atomically(path, gzip.compress(data, 6, mtime=0) if os.fspath(path).endswith(".gz") else data)


def write_atomically(path: PathLike, data: bytes) -> None:
    """The file is either all new or untouched. It keeps its permissions, and a link to it stays a link."""
    try:
        old = Path(path).stat() if Path(path).exists() else None
        if old and not stat.S_ISREG(old.st_mode):
            # A device or a pipe must not be replaced by a file.
            Path(path).write_bytes(data)
        elif old and not os.access(path, os.W_OK):
            raise PermissionError(0, "It is read-only")
        else:
            _replace(Path(os.path.realpath(path)), data, old)
    except BrokenPipeError:
        raise
    except OSError as failure:
        reason = "its folder does not exist" if isinstance(failure, FileNotFoundError) else _reason(failure)
        raise RnaEditorError(f"The file cannot be written: {reason}.", source=os.fspath(path)) from failure


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    # Not from `tempfile`, whose files are private: a new file gets the user's usual permissions.
    temporary = target.with_name(f".rnaeditor-{secrets.token_hex(6)}.tmp")
    try:
        with temporary.open("xb") as stream:
            if old:
                _inherit(temporary, old)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        temporary.replace(target)
    except BaseException:
        with suppress(OSError):
            temporary.unlink()
        raise


def _inherit(file: Path, old: os.stat_result) -> None:
    """Gives the file the old one's owner and permissions, as far as the file system and our rights allow."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(file, owner, group)
    with suppress(OSError):
        file.chmod(stat.S_IMODE(old.st_mode))


def _reason(failure: OSError) -> str:
    text = failure.strerror or str(failure)
    return text[:1].lower() + text[1:]

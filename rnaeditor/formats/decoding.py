"""Bytes as people save them, turned into text with plain spaces and `\\n` line ends."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator

from rnaeditor.formats.contents import Contents
from rnaeditor.model.errors import RnaEditorError

MOST_BYTES = 500_000_000

GZIP = b"\x1f\x8b"
# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS_TEXT = "Save the sequences as plain text."
_WEB_PAGE = f"This is a web page, as a failed download leaves. {_SAVE_AS_TEXT}"
_FOREIGN = {
    b"PK\x03\x04": f"This is a Word or Excel document or a zip archive. {_SAVE_AS_TEXT}",
    b"\xd0\xcf\x11\xe0": f"This is a Word or Excel document. {_SAVE_AS_TEXT}",
    b"{\\rtf": f"This is a rich text (RTF) document. {_SAVE_AS_TEXT}",
    b"<!DOCTYPE": _WEB_PAGE,
    b"<!doctype": _WEB_PAGE,
    b"<html": _WEB_PAGE,
    b"%PDF": f"This is a PDF document. {_SAVE_AS_TEXT}",
    b"BZh91AY": "This file is compressed with bzip2. Unpack it first; only gzip is read directly.",
    b"\xfd7zXZ": "This file is compressed with xz. Unpack it first; only gzip is read directly.",
}
_CONTROL_BYTES = bytes([*range(9), *range(14, 26), *range(28, 32)])
_SAMPLE = 4096
_PIECE = 500_000
_ODD_ASCII_SPACES = b"\v\f\x1c\x1d\x1e\x1f"
_ODD_SPACES = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u00ad]")
_ODD_LINE_ENDS = re.compile("[\u0085\u2028\u2029]")
_JAPANESE_ESCAPE = "\x1b$B"
_TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*[mK]")
# What `surrogateescape` makes of a byte -> that byte in Windows-1252, which is Latin-1 and a little more.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise RnaEditorError(f"The file holds more than {MOST_BYTES // 1_000_000} MB, which is the limit.")


def check_encoding(name: str) -> None:
    """Refuses a name that is not that of a text encoding."""
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, ValueError):
        examples = "cp1251, koi8-r, gb18030, big5, cp932 (Shift JIS) or cp949 (Korean)"
        raise RnaEditorError(f"There is no encoding {name!r}. Examples are {examples}.") from None


def refuse_foreign(data: bytes) -> None:
    """Refuses a file that begins like a document, a web page or an archive."""
    for start, cause in _FOREIGN.items():
        if data.startswith(start):
            raise RnaEditorError(cause)


def decode(data: bytes, contents: Contents) -> str:
    """The text, in the encoding of its byte-order mark, or else of `contents.options`, or else the likeliest."""
    check_size(len(data))
    advice = contents.options.advice.encoding
    if data.startswith(GZIP):
        data = _unpacked(data)
    refuse_foreign(data)
    if wide := _wide_encoding(data):
        text = data.decode(wide, "replace")
        if (damaged := text.find("\ufffd")) >= 0:
            contents.notice(f"This is not valid {wide.upper()}: the file is damaged.", text.count("\n", 0, damaged) + 1)
        data = text.encode()
    elif contents.options.encoding and not data.startswith(codecs.BOM_UTF8):
        data = _as_utf8(data, contents.options.encoding, contents)
    sample = data[:_SAMPLE]
    if len(sample.translate(None, _CONTROL_BYTES)) < 0.98 * len(sample):
        raise RnaEditorError(f"This is a binary file, not text. {_SAVE_AS_TEXT}")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for space in _ODD_ASCII_SPACES:
        data = data.replace(bytes([space]), b" ")
    # MMseqs2 ends an A3M file with a NUL.
    if data.endswith(b"\n\0"):
        data = data[:-1]
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise RnaEditorError("There is a NUL byte here: the file is binary, or damaged.", line=line)
    try:
        text = data.decode()
    except UnicodeDecodeError as failure:
        text = data.decode(errors="surrogateescape").translate(_WINDOWS_1252)
        cause = "This is not UTF-8, and was read as Windows-1252 (Latin-1). If letters look wrong"
        contents.notice(f"{cause}, {advice}.", data.count(b"\n", 0, failure.start) + 1)
        contents.encoding_guessed = True
    if not text.isascii():
        text = _ODD_LINE_ENDS.sub("\n", _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)))
    if "\x1b" in text:
        if _JAPANESE_ESCAPE in text:
            contents.notice(f"This looks like Japanese text in ISO-2022-JP (iso2022_jp). If so, {advice}.")
            contents.encoding_guessed = True
        text = _TERMINAL_COLOURS.sub("", text)
    # DOS marked the end of a file with Ctrl+Z.
    text = text.replace("\x1a", "")
    if not text or text.isspace():
        raise RnaEditorError("The file is empty.")
    return text


def lines_of(text: str) -> Iterator[str]:
    """`text.split("\\n")`, a piece at a time: at once, a large file would hold the GIL for several frames."""
    start = 0
    while (stop := text.find("\n", start + _PIECE)) >= 0:
        yield from text[start:stop].split("\n")
        start = stop + 1
    yield from text[start:].split("\n")


def _as_utf8(data: bytes, encoding: str, contents: Contents) -> bytes:
    # Text in a code page is hardly ever valid UTF-8 as well.
    if not data.isascii() and data.decode(errors="ignore").encode() == data and codecs.lookup(encoding).name != "utf-8":
        if contents.options.keeps_utf8:
            contents.notice(f"This file is UTF-8, and was read as that and not as {encoding}.")
            return data
        contents.notice(f"This file looks like UTF-8, but was read as {encoding}, as you asked.")
    try:
        return data.decode(encoding).encode(errors="replace")
    except UnicodeError as failure:
        line = data.count(b"\n", 0, getattr(failure, "start", 0)) + 1
        raise RnaEditorError(f"This is not text in the encoding {encoding}.", line=line) from failure


def _unpacked(data: bytes) -> bytes:
    size, stated, packed = 0, int.from_bytes(data[-4:], "little"), io.BytesIO(data)
    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            # A first pass only counts, so that a file beyond the limit never fills the memory.
            while piece := stream.read(1 << 22):
                size += len(piece)
                check_size(size)
                # The trailer states the size, but is noise in a file that was cut short: the rate so far must agree.
                if stated > MOST_BYTES and 2 * size * len(data) > MOST_BYTES * packed.tell():
                    check_size(stated)
            stream.rewind()
            return stream.read()
    except (OSError, EOFError, zlib.error) as failure:
        raise RnaEditorError("The gzip file is damaged or cut short.") from failure


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every second byte.
    even, odd = data[:_SAMPLE:2], data[1:_SAMPLE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.8 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    return None

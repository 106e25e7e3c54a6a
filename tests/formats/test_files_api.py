import errno
import io
import os
import sys

import pytest

from rnaeditor import Alignment, RnaEditorError
from rnaeditor.api.files import read, read_all, write
from rnaeditor.formats import write_atomically
from tests.formats.helpers import stockholm
from tests.formats.samples import ALIGNMENTS

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX permissions and links")
ALIGNMENT = read(io.StringIO(ALIGNMENTS["stockholm"]))


@pytest.mark.parametrize("name", ["out.sto", "out.sto.gz"])
def test_paths(name, tmp_path):
    write(ALIGNMENT, tmp_path / name)
    assert read(str(tmp_path / name)) == ALIGNMENT
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")


@pytest.mark.parametrize("stream", [io.StringIO, io.BytesIO])
def test_open_files(stream):
    file = stream()
    write([ALIGNMENT], file)
    file.seek(0)
    assert read_all(file) == [ALIGNMENT]


def test_a_text_file_is_decoded_by_its_content(tmp_path):
    (tmp_path / "wide").write_bytes(ALIGNMENTS["stockholm"].encode("utf-16"))
    with (tmp_path / "wide").open(encoding="utf-8") as file:
        assert read(file) == ALIGNMENT


def test_index():
    text = stockholm("a ACGU") + stockholm("b ACGU")
    assert read(io.StringIO(text), index=1).names == ("b",)
    with pytest.raises(RnaEditorError, match="no alignment at index 2"):
        read(io.StringIO(text), index=2)


def test_repairs_and_losses_are_warnings_at_the_callers_line_unless_heard():
    with pytest.warns(UserWarning, match="used twice") as caught:
        read(io.StringIO(">a\nAC\n>a\nAC\n"))
    assert caught[0].filename == __file__
    heard = []
    write(ALIGNMENT, io.StringIO(), "fasta", notify=heard.append)
    assert len(heard) == 1 and "FASTA has no place for the consensus structure" in heard[0]


def test_bad_paths_and_formats(tmp_path):
    for call, message in (
        (lambda: read(tmp_path / "none"), "none: The file cannot be read"),
        (lambda: read(tmp_path), "folder"),
        (lambda: read(io.StringIO("((...))")), "holds only a structure"),
        (lambda: write(ALIGNMENT, tmp_path / "none" / "out"), "folder does not exist"),
        (lambda: write(ALIGNMENT, tmp_path / "out", "msf"), "cannot be written; choose"),
    ):
        with pytest.raises(RnaEditorError, match=message):
            call()


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "work.sto").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(RnaEditorError, match="no space left"):
        write_atomically(tmp_path / "work.sto", b"new")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"work.sto": b"old"}


@posix
def test_permissions_and_links_are_kept(tmp_path):
    target, link = tmp_path / "real.sto", tmp_path / "link.sto"
    target.write_bytes(b"old")
    usual = target.stat().st_mode
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    write_atomically(tmp_path / "fresh.sto", b"new")
    assert (link.is_symlink(), target.read_bytes(), target.stat().st_mode & 0o777) == (True, b"new", 0o640)
    assert (tmp_path / "fresh.sto").stat().st_mode == usual


@posix
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(tmp_path / "pipe", b"data")
    assert os.read(reader, 10) == b"data"
    os.close(reader)


def test_the_extension_chooses_the_format_unless_one_is_named(tmp_path):
    alignment = Alignment.from_sequences({"a": "AC-U"})
    notices = []
    for name, format, start in [("x.fa", None, ">a"), ("x.txt", None, "# STO"), ("x.msf", "FASTA", ">a")]:
        write(alignment, tmp_path / name, format, notify=notices.append)
        assert (tmp_path / name).read_text().startswith(start)
    assert [notice.split(",")[0] for notice in notices] == [".txt is not a format that can be written"]


def test_what_is_not_a_sequence_or_an_alignment_is_refused(tmp_path):
    with pytest.raises(RnaEditorError, match=r"b has the character '\\n'"):
        Alignment.from_sequences({"a": "ACGU", "b": "ACGU\n"})
    with pytest.raises(TypeError, match="must be str"):
        Alignment.from_sequences({1: "ACGU"})
    with pytest.raises(TypeError, match="an Alignment is needed, not str"):
        write("in.fa", tmp_path / "out.sto")


def test_a_format_and_an_encoding_can_be_named(tmp_path):
    path = tmp_path / "old.txt"
    path.write_bytes(">дрожжи\nacGGAAACC\n>мышь\nGGAAACCg\n".encode("cp1251"))
    alignment = read(path, format="A2M", encoding="cp1251")
    assert (alignment.names, alignment.width) == (("дрожжи", "мышь"), 10)
    with path.open("rb") as file:
        assert read_all(file, format="a2m", encoding="cp1251") == [alignment]
    with pytest.raises(RnaEditorError, match="encoding"):
        read(path, encoding=1251)

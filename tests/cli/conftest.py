import io
import shutil
import sys
from typing import NamedTuple

import pytest

from rnaeditor.cli import main
from tests.conftest import ROOT
from tests.formats.helpers import read

HAIRPINS = {
    "a": "GGGCGCAAGCCUAUGCGCUUCGGCGCAUA",
    "b": "GGCCGAAAGGCUAAUGCGCUUUUGCGCAUA",
    "c": "GACGGCAACGUCAUGGGCGAAAGCCCAU",
    "d": "GGGCGCAAGCCUUAUGCGCUACGGCGCAU",
}


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def alignment(self):
        assert self.status == 0, self.err
        return read(self.out)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder: the examples, and four short sequences as in.fa and, badly aligned, as in.sto."""
    shutil.copytree(ROOT / "resources" / "examples", tmp_path, dirs_exist_ok=True)
    (tmp_path / "in.fa").write_text("".join(f">{name}\n{text}\n" for name, text in HAIRPINS.items()))
    rows = "".join(f"{name} {text:-<31}\n" for name, text in HAIRPINS.items())
    (tmp_path / "in.sto").write_text(f"# STOCKHOLM 1.0\n{rows}#=GC SS_cons {'.<<<....>>>':.<31}\n//\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(folder, capsys, monkeypatch):
    def run(command, *more, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            status = main([*command.split(), *more])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run

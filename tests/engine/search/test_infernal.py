"""Infernal's processes: progress, the kept model, Cancel and failures."""

import os
import sys
import tempfile
import threading

import pytest

import rnaeditor
from rnaeditor import Cancelled, RnaEditorError
from rnaeditor.engine.search import programs
from rnaeditor.model.edits.columns import insert_gap_column
from rnaeditor.model.edits.labels import rename_row
from rnaeditor.model.edits.residues import type_letter
from rnaeditor.model.edits.rows import reorder_rows
from tests.engine.search.genomes import seed, small_genome

needs_shell = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")


@pytest.fixture
def genome(tmp_path):
    small_genome(tmp_path / "genome.fa")
    return tmp_path / "genome.fa"


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder for temporary files, with no model calibrated yet."""
    monkeypatch.setenv("RNAEDITOR_HOME", str(tmp_path))
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def stand_in(folder, monkeypatch, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


def test_the_model_is_calibrated_again_only_when_it_would_differ(infernal, genome, scratch, tmp_path):
    def calibrates(alignment):
        reports = []
        rnaeditor.search(alignment, genome, **infernal, progress=lambda *report: reports.append(report))
        assert [done for done, _ in reports] == pytest.approx(sorted(done for done, _ in reports))
        return len({done for done, activity in reports if activity == "Calibrating the model"})

    assert calibrates(seed()) > 1
    assert not calibrates(insert_gap_column(rename_row(reorder_rows(seed(), [3, 1, 2, 0]), 0, "other"), 9))
    [kept] = (tmp_path / "models").iterdir()
    kept.write_bytes(kept.read_bytes()[:200])
    assert calibrates(seed())
    assert calibrates(type_letter(seed(), 0, 8, "C"))
    assert not list(scratch.iterdir())


def test_cancel_ends_the_calibration_and_removes_its_files(infernal, genome, scratch, tmp_path):
    stop, seen = threading.Event(), []

    def cancel_once_calibrating(_, activity):
        if activity == "Calibrating the model":
            seen.extend([*programs._running, *scratch.iterdir()])
            stop.set()

    with pytest.raises(Cancelled):
        rnaeditor.search(seed(), genome, engine="infernal", progress=cancel_once_calibrating, cancel=stop)
    process, folder = seen
    assert process.returncode < 0
    assert not folder.exists()
    assert not (tmp_path / "models").exists()


@needs_shell
@pytest.mark.parametrize(
    ("script", "told"),
    [
        (
            "echo '# banner'; echo 'Error: no room at all' >&2; exit 3",
            r"failed \(exit status 3\): Error: no room at all$",
        ),
        ("echo '# banner'; echo 'Failed to parse'; exit 1", r"failed \(exit status 1\): Failed to parse$"),
        ("kill -9 $$", r"was ended \(Killed"),
    ],
)
def test_a_failure_is_told_in_the_tools_own_words(infernal, genome, scratch, tmp_path, monkeypatch, script, told):
    stand_in(tmp_path, monkeypatch, "cmcalibrate", script)
    with pytest.raises(RnaEditorError, match=f"^cmcalibrate {told}"):
        rnaeditor.search(seed(), genome, **infernal)
    assert not list(scratch.iterdir())


def test_infernal_is_the_default_only_where_it_is_installed(infernal, genome, tmp_path, monkeypatch):
    assert rnaeditor.search(seed(), genome, calibration=infernal["calibration"]).engine == "infernal"
    monkeypatch.setenv("PATH", str(tmp_path))
    assert rnaeditor.search(seed(), genome).engine == "hmmer"
    with pytest.raises(RnaEditorError, match=r"cmbuild is not on the PATH\. To install Infernal"):
        rnaeditor.search(seed(), genome, engine="infernal")

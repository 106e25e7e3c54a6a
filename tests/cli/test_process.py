"""What only shows in a process of its own."""

import os
import random
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "rnaeditor"]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and terminals")


def random_fasta(rows, length):
    chance = random.Random(0)
    return "".join(f">s{number}\n{''.join(chance.choices('ACGU', k=length))}\n" for number in range(rows))


@pytest.mark.parametrize("arguments", ["--help", "align --help", "convert in.sto --rfam"])
def test_light_commands_load_neither_numba_nor_qt(arguments, folder):
    done = subprocess.run([COMMAND[0], "-X", "importtime", *COMMAND[1:], *arguments.split()], capture_output=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.decode().splitlines()}
    assert done.returncode == 0 and done.stdout and "numpy" in loaded
    assert not loaded & {"numba", "llvmlite", "PySide6", "pyqtgraph", "RNA", "Bio"}


def test_output_is_utf8_on_an_ascii_locale():
    ascii_only = os.environ | {
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONIOENCODING": "ascii",
    }
    text = ">β\nACGU\n>β\nACGU\n".encode()
    done = subprocess.run([*COMMAND, "convert", "-"], input=text, capture_output=True, env=ascii_only)
    assert "β_2 ACGU" in done.stdout.decode() and "'β'" in done.stderr.decode()


def test_draw_needs_no_display(folder):
    bare = {key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"}
    subprocess.run(
        [*COMMAND, "draw", "in.sto", "--view", "structure", "--rows", "2", "-o", "x.svg"], env=bare, check=True
    )
    assert "<svg" in (folder / "x.svg").read_text(encoding="utf-8")


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_quiet(unbuffered, folder, monkeypatch):
    monkeypatch.setenv("PYTHONUNBUFFERED", unbuffered)
    (folder / "big.fa").write_text(random_fasta(500, 500))
    with subprocess.Popen([*COMMAND, "convert", "big.fa"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
@pytest.mark.parametrize("size", [(24, 80), (0, 0)])
def test_a_terminal_shows_progress_and_ctrl_c_is_quiet(folder, size):
    import pty
    import select
    import termios

    (folder / "long.fa").write_text(random_fasta(300, 400))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, size)
    command = [*COMMAND, "align", "long.fa", "-o", "out.sto"]
    process = subprocess.Popen(command, stderr=theirs, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    shown = b""
    try:
        while b"%" not in shown:
            assert select.select([ours], [], [], 60)[0], shown
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        while select.select([ours], [], [], 0)[0]:
            shown += os.read(ours, 4096)
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)
    assert b"Traceback" not in shown and not (folder / "out.sto").exists()

"""The rows' pair probabilities, the helper processes, and the threads and caches around them."""

import contextlib
import os
import select
import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pytest
import RNA

from rnaeditor.engine.folding import vienna
from rnaeditor.engine.folding.rows import cached_fold, fold_rows
from rnaeditor.engine.runtime.cache import Cache, fingerprint
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Settings
from rnaeditor.model.alignment import Row, Track
from rnaeditor.model.errors import Cancelled, RnaEditorError
from rnaeditor.model.marks import with_probabilities

HAIRPIN = "GGGCAUAGCGAAAGCUAAGCCC"
SLOW = ("best_structure", ("GCAU" * 1500, 37.0))


def folded(row, **settings):
    return fold_rows([row], Settings(**settings), Task())[0]


def test_probabilities_are_viennas_whatever_the_spelling():
    compound = RNA.fold_compound(HAIRPIN, RNA.md(temperature=45))
    compound.pf()
    expected = np.array(compound.bpp())[1:, 1:]
    found = folded(Row("a", "gggcat-agc~GAAAGCUAAG..CCC"), temperature=45)
    np.testing.assert_allclose(found.lookup(*np.indices(expected.shape)), expected, atol=2e-4)
    assert cached_fold(Row("b", HAIRPIN), Settings(45)) is found


def test_a_very_stable_sequence_does_not_overflow():
    assert folded(Row("a", "G" * 330 + "AAAA" + "C" * 330), max_span=700).probability.sum() > 320


def test_long_sequences_fold_with_a_limited_span():
    found = folded(Row("a", "A" * 300 + HAIRPIN + "A" * 300))
    assert found.lookup([302], [319])[0] > 0.8
    assert (found.right - found.left).max() <= 150


def test_known_pairs_are_certain_even_pseudoknots_and_odd_ones():
    known = ((0, 8), (1, 7), (4, 12))
    found = folded(Row("a", HAIRPIN, tracks=(Track("SS", "." * len(HAIRPIN), known),)))
    assert found.lookup(*np.transpose(known)).tolist() == [1, 1, 1]
    assert found.vectors()[:2].sum(axis=0).max() < 1.001


@pytest.mark.parametrize("side", [15, 16, 40])
@pytest.mark.parametrize("loop", ["A", "GCAU"])
def test_a_large_interior_loop_gains_no_invented_pair(side, loop):
    bulge = (loop * side)[:side]
    sequence = f"{HAIRPIN}GGGG{bulge}GCGCGAAAGCGC{bulge}CCCC"
    first, last = len(HAIRPIN), len(sequence) - 1
    known = [pair for k in range(4) for pair in ((first + k, last - k), (first + 4 + side + k, last - 4 - side - k))]
    found = folded(Row("a", sequence, tracks=(Track("SS", "." * len(sequence), tuple(sorted(known))),)))
    assert set(zip(*found.above(0.99999)[1:3], strict=True)) == set(known)
    assert 0.8 < found.lookup([2], [19])[0] < 1
    assert found.vectors()[:2].sum(axis=0).max() < 1.001


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("raise OSError('libgsl.so.27 is missing')", r"cannot be loaded \(OSError: libgsl.so.27 is missing\)"),
        ("import sys; sys.exit('wrong architecture')", r"crashed \(exit status 1: wrong architecture\)"),
    ],
)
def test_a_broken_viennarna_is_reported_in_its_own_words(source, message, tmp_path, monkeypatch):
    (tmp_path / "RNA.py").write_text(source)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    vienna.stop_helpers()
    with pytest.raises(RnaEditorError, match=message):
        vienna.call("best_structure", HAIRPIN, 37.0, task=Task())
    monkeypatch.undo()
    assert vienna.call("best_structure", HAIRPIN, 37.0, task=Task())[1] < 0


def test_imported_probabilities_replace_folding():
    found = folded(with_probabilities(Row("a", HAIRPIN), [(2, 9, 0.25)]))
    assert [part.tolist() for part in found[1:]] == [[2], [9], [0.25]]


def test_imported_probabilities_are_read_once_and_fit_only_rows_that_are_long_enough():
    row = with_probabilities(Row("a", HAIRPIN), [(2, 9, 0.25)])
    assert folded(replace(row, text="-" + HAIRPIN)) is folded(row)
    assert folded(replace(row, text=HAIRPIN + "A")).length == len(HAIRPIN) + 1
    assert folded(replace(row, text=HAIRPIN[:9])) is folded(Row("b", HAIRPIN[:9]))


def test_a_killed_helper_gives_a_message_and_the_next_call_works():
    vienna.stop_helpers()
    threading.Timer(0.5, lambda: [os.kill(helper, 9) for helper in vienna.helper_ids()]).start()
    with pytest.raises(RnaEditorError, match="was killed, perhaps for lack of memory"):
        vienna.run([SLOW], Task())
    assert vienna.call("best_structure", HAIRPIN, 37.0, task=Task())[1] < 0


def test_cancelling_kills_the_busy_helper():
    vienna.stop_helpers()
    cancel = threading.Event()
    threading.Timer(0.2, cancel.set).start()
    with pytest.raises(Cancelled):
        vienna.run([SLOW], Task(cancel=cancel))
    assert vienna.helper_ids() == []


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a helper finishes its fold first")
def test_a_busy_helper_dies_with_its_parent():
    script = (
        "import os, threading\n"
        "from rnaeditor.engine.folding import vienna\n"
        "from rnaeditor.engine.runtime import task\n"
        "vienna.call('best_structure', 'ACGU', 37.0, task=task.Task())\n"
        "print(*vienna.helper_ids(), flush=True)\n"
        "threading.Timer(0.3, os._exit, [0]).start()\n"
        "vienna.call('best_structure', 'GCAU' * 2000, 37.0, task=task.Task())\n"
    )
    helper = int(subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout)
    with contextlib.suppress(ProcessLookupError), os.fdopen(os.pidfd_open(helper)) as handle:
        assert select.select([handle], [], [], 20)[0], "the helper is still folding"


def test_a_script_needs_no_main_guard_and_loads_no_qt(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, rnaeditor\n"
        f"result = rnaeditor.align(rnaeditor.Alignment.from_sequences(dict(a='{HAIRPIN}', b='{HAIRPIN[1:]}')))\n"
        "print(len(result.structure) > 4, {'PySide6'} & set(sys.modules))\n"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "True set()\n"


def test_a_map_keeps_its_order_and_passes_on_a_failure():
    task = Task(workers=3)
    assert task.map(lambda n: task.map(lambda m: n * m, range(3), ""), range(20), "") == [
        [0, n, 2 * n] for n in range(20)
    ]
    with pytest.raises(ZeroDivisionError):
        task.map(lambda n: 1 / (n - 7), range(20), "")


def test_a_cache_forgets_what_was_used_longest_ago():
    cache = Cache(25_000, len)
    for key in "ab":
        cache.put(key, "x" * 10_000)
    cache.get("a")
    cache.put("c", "x" * 10_000)
    assert [cache.get(key) is not None for key in "abc"] == [True, False, True]


def test_fingerprints_tell_shapes_and_nesting_apart():
    values = [np.zeros(4), np.zeros((2, 2)), np.zeros(4, np.int64), [1, [2]], [[1], 2], "1", 1]
    assert len({fingerprint(value) for value in values}) == len(values)
    assert fingerprint(np.arange(3), "a") == fingerprint(np.arange(3), "a")

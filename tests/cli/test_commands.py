import json

import numpy as np
import pytest

from rnaeditor.api import aligning, checking
from rnaeditor.api.files import read, read_all, write
from rnaeditor.engine.methods import METHODS
from rnaeditor.engine.settings import describe
from rnaeditor.model import marks
from rnaeditor.model.alignment import find_track, with_rows
from rnaeditor.model.placement import move_columns, place_residues
from tests.cli.conftest import HAIRPINS
from tests.formats.helpers import stockholm, texts

TWO = stockholm("#=GF ID first", "a GGGAAACCC") + stockholm("#=GF ID second", "#=GF AC RF2", "b GGGGAAACCCC")


@pytest.fixture
def calls(monkeypatch):
    """The arguments that reach the API."""
    seen = []

    def record(alignment, *arguments, progress, cancel, notify=None, **options):
        seen.append((*arguments, options))
        return alignment

    for name in ("align", "realign"):
        monkeypatch.setattr(aligning, name, record)
    return seen


def residues(alignment):
    return {row.name: row.residues for row in alignment.rows}


def test_align_writes_stockholm_with_a_structure_and_nothing_else(run):
    outcome = run("align in.fa --confidence")
    alignment = outcome.alignment
    assert (residues(alignment), alignment.aligned, outcome.err) == (HAIRPINS, True, "")
    assert alignment.structure and find_track(alignment.rows[0].tracks, "PP")


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_all_its_parameters_as_flags(method, run, calls):
    defaults = {name: description.default for name, description in describe(METHODS[method].parameters).items()}
    flags = []
    for name, value in defaults.items():
        flag = name.replace("_", "-")
        flags += [f"--{'' if value else 'no-'}{flag}"] if isinstance(value, bool) else [f"--{flag}", str(value)]
    assert run(f"align in.fa --method {method}", *flags).status == 0
    unasked = {"confidence": False, "guide_tree": None, "orient": False, "trim": False, "pseudoknots": False}
    assert calls == [({"method": method} | unasked | defaults,)]


def test_a_preset_sets_parameters_and_flags_override_it(run, calls):
    preset = METHODS["pmmulti"].presets["Structure only"]
    assert run("align in.fa --method pmmulti --preset structure-only --temperature 20").status == 0
    assert calls[0][0].items() >= {**preset, "temperature": 20}.items()


def test_align_passes_on_a_guide_tree(run, folder, calls):
    (folder / "tree.nwk").write_text("((a,c),(b,d));")
    assert run("align in.fa --guide-tree tree.nwk").status == 0
    assert calls[0][0]["guide_tree"] == "((a,c),(b,d));"


def test_align_copes_with_gaps_and_empty_records(run, folder):
    outcome = run("align -", stdin=(folder / "in.fa").read_text() + ">gappy\nGGG--CGCAAGCC\n>empty\n")
    assert residues(outcome.alignment) == HAIRPINS | {"gappy": "GGGCGCAAGCC", "empty": ""}
    assert "standard input: Line 11: empty has no sequence" in outcome.err


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_a_bad_file_does_not_stop_a_batch(jobs, run, folder):
    (folder / "bad.fa").write_text(">p\nMKVLAAGIVGLLLEEEKQ\n")
    (folder / "copy.1.fa").write_bytes((folder / "in.fa").read_bytes())
    outcome = run("align bad.fa in.fa --method stral none.fa copy.1.fa --out-dir new/out --jobs", jobs)
    assert (outcome.status, outcome.out) == (1, "")
    assert "bad.fa, line 2" in outcome.err and "2 of 4 files" in outcome.err
    expected = run("align in.fa --method stral").out
    assert {path.name: path.read_text() for path in folder.glob("new/out/*")} == dict.fromkeys(
        ["in.sto", "copy.1.sto"], expected
    )


def test_a_batch_in_worker_processes_gives_the_same_results_and_errors(run, folder):
    names = [f"copy{number}.fa" for number in range(6)]
    for name in names:
        (folder / name).write_bytes((folder / "in.fa").read_bytes())
    (folder / "huge.fa").write_text(f">a\n{'ACGU' * 4000}\n>b\nACGU\n")
    outcome = run(f"align huge.fa {' '.join(names)} --out-dir out")
    assert outcome.status == 1
    assert "huge.fa: This would need about" in outcome.err
    assert [path.read_text() for path in folder.glob("out/*")] == [run("align in.fa").out] * 6


def test_several_files_to_one_output_are_named_by_their_stems(run, calls):
    assert run("align in.fa trna.fa -o both.sto").status == 0
    assert [marks.note_text(alignment.notes, "ID") for alignment in read_all("both.sto")] == ["in", "trna"]


def test_realign_counts_from_1_and_takes_names_and_numbers(run, calls):
    assert run("realign in.sto --rows d,1-2 --columns 10-20 --loops --mode each").status == 0
    assert calls == [
        (["d", "a", "b"], range(9, 20), {"loops": True, "mode": "each", "method": "posterior", "confidence": False})
    ]


def test_realign_moves_only_the_chosen_part(run):
    before, after = read("in.sto"), run("realign in.sto --columns 12-31").alignment
    assert texts(after) != texts(before) and residues(after) == HAIRPINS
    assert [row.text[:11] for row in after.rows] == [row.text[:11] for row in before.rows]


def test_add_to_one_sequence_with_its_structure(run, folder):
    (folder / "known.dbn").write_text(f">known\n{HAIRPINS['a']}\n.(((....)))((((((....))))))..\n")
    alignment = run("add known.dbn in.fa").alignment
    assert alignment.names == ("known", *HAIRPINS) and len(alignment.structure) == 9
    assert alignment.rows[0].text == alignment.rows[1].text


def test_fold_takes_gapless_rows_of_one_length(run):
    alignment = run("fold - --threshold 0.5", stdin=">a\nGGGGAAAACCCC\n>b\nGCGCAAAAGCGC\n").alignment
    assert alignment.aligned and alignment.structure == ((0, 11), (1, 10), (2, 9), (3, 8))


def test_convert_chooses_the_format_by_flag_then_extension(run, folder):
    assert run("convert in.sto -o out.aln").status == run("convert in.sto -o out.phy --format nexus").status == 0
    assert (folder / "out.aln").read_text().startswith("CLUSTAL") and (folder / "out.phy").read_text().startswith(
        "#NEX"
    )
    assert "no place for the consensus structure" in run("convert in.sto --format fasta").err
    assert find_track(run("convert in.sto --rfam").alignment.tracks, "RF")


@pytest.mark.parametrize("choice", ["second", "RF2", "2"])
def test_select(choice, run):
    assert run("convert - --select", choice, stdin=TWO).alignment.names == ("b",)


def test_attach(run, folder):
    (folder / "own.dbn").write_text(f"{HAIRPINS['c']}\n{'((((....))))':.<28}\n")
    (folder / "x=y.dbn").write_text(f"{'(....)':.<31}\n")
    alignment = run("convert in.sto --attach own.dbn --attach x=y.dbn --attach a=x=y.dbn").alignment
    assert [len(row.structure or ()) for row in alignment.rows] == [1, 0, 4, 0]
    assert alignment.structure == ((0, 5),)


def test_check_reports_a_shifted_helix_in_columns_from_1(run):
    good = aligning.align(read("trna.fa"))
    good = move_columns(good, np.arange(good.width) + 2, good.width + 2)
    columns = good.rows[3].columns
    columns[:7] -= 2
    write(with_rows(good, {3: place_residues(good.rows[3], columns)}), "shifted.sto")
    best = checking.check(read("shifted.sto")).suggestions[0]
    first = json.loads(run("check shifted.sto --json").out)["suggestions"][0]
    assert (first["row"], first["start"], first["end"]) == (good.names[3], best.start + 1, best.stop)
    assert first["gain"] > 0 and f"{best.row}, columns {best.start + 1}-{best.stop}" in run("check shifted.sto").out


def test_cluster_prints_a_line_a_sequence_and_aligns_each_cluster(run, folder):
    trnas = ">".join((folder / "trna.fa").read_text().split(">")[:5])
    outcome = run("cluster - --out-dir families", stdin=trnas + f">alone\n{'A' * 70}\n")
    labels = dict(line.split("\t") for line in outcome.out.splitlines())
    assert len(labels) == 5 and labels["alone"] == "-"
    assert set(read("families/cluster_1.sto").names) == {name for name, label in labels.items() if label == "1"}


def test_compare(run):
    assert run("compare in.sto in.sto").out.startswith("SPS\t1.0000\nMCC\t1.0000\nSCI\t")
    run("convert in.sto -o plain.fa")
    assert json.loads(run("compare plain.fa in.sto --json").out)["mcc"] is None


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("algin in.fa", 2, "Did you mean 'align'?"),
        ("in.fa --method stral", 2, "Options need a command"),
        ("align in.fa --meth stral", 2, "unrecognized"),
        ("align in.fa --jobs 0", 2, "from 1 up"),
        ("align in.fa -o x --out-dir y", 2, "not allowed with"),
        ("align in.fa --alpha 3", 2, "has no --alpha; it belongs to stral"),
        ("align in.fa --method stral --alpha high", 2, "--alpha must be a number from 0 to 100"),
        ("align in.fa --temperature nan", 2, "--temperature must be"),
        ("align in.fa --preset quick", 2, "no preset 'quick'"),
        ("align in.fa --guide-tree in.sto", 1, "in.sto: This is not a tree"),
        ("align in.fa -o none/out.sto", 1, "folder does not exist"),
        ("align in.fa in.sto --out-dir out", 1, "in.fa and in.sto would have the same name"),
        ("align in.sto --out-dir .", 1, "would replace this input"),
        ("realign in.sto --rows z", 1, "No row is named 'z'"),
        ("realign in.sto --columns 0-5", 1, "columns within 1-31"),
        ("realign in.fa", 1, "in.fa: These sequences are not aligned"),
        ("fold in.sto --threshold 2", 2, "--threshold must be"),
        ("convert in.sto -o out.msf", 1, "out.msf: An alignment cannot be written as MSF"),
        ("align none.fa in.fa --format fasta", 1, "holds one alignment, and there are 2"),
        ("convert none.fa", 1, "none.fa: The file cannot be read"),
        ("convert ragged.fa", 1, "ragged.fa, line 6: The rows differ in length"),
        ("convert two.sto --format fasta", 1, "holds one alignment"),
        ("convert two.sto --select 3", 1, "first, second"),
        ("convert in.sto --attach trna.fa", 1, "trna.fa: This is not one structure"),
        ("check two.sto", 1, "Choose with --select"),
        ("compare in.sto plant-srp.sto", 1, "is missing"),
    ],
)
def test_mistakes_get_a_message_and_change_no_file(command, status, message, run, folder):
    (folder / "two.sto").write_text(TWO)
    (folder / "ragged.fa").write_text(">a\nAC-GU\n>b\nACGGU\n>c\nA-GU\n")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    outcome = run(command)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("files", [[], ["in.fa", "in.sto"]])
def test_without_a_command_the_window_gets_the_files(files, run, monkeypatch):
    opened = []
    monkeypatch.setattr("rnaeditor.ui.app.main", lambda paths: opened.append(paths) or 3)
    assert (run("", *files).status, opened) == (3, [files])


def test_add_says_which_names_were_taken(run):
    outcome = run("add in.sto - --method stral", stdin=f">a\n{'GGGAAACCC' * 3}\n")
    assert outcome.alignment.names[-1] == "a_2"
    assert "The name 'a' is taken; the new row is 'a_2'." in outcome.err


def test_wildcards_are_expanded_where_the_shell_has_not(run, folder):
    for name in ("set[1]a.fa", "set[1]b.fa"):
        (folder / name).write_text((folder / "in.fa").read_text())
    assert run("align set[1]*.fa --out-dir out").status == 0
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["set[1]a.sto", "set[1]b.sto"]
    assert "*.missing" in run("align *.missing").err


def test_fold_check_and_cluster_take_the_folding_flags(run, folder):
    assert max(j - i for i, j in run("fold in.sto --max-span 8 --threshold 0.01").alignment.structure) < 8
    (folder / "long.fa").write_text(f">a\n{'GCAU' * 200}\n>b\n{'GGAU' * 200}\n")
    for command in ("fold --max-span 800", "check --max-span 800 --temperature 50", "cluster"):
        assert "over the cap of 0.01 GB" in run(f"{command} long.fa --max-memory 0.01").err


def test_a_failure_of_confidence_is_a_warning_and_the_alignment_is_written(run, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr("rnaeditor.engine.review.confidence.residue_confidence", fail)
    outcome = run("align in.fa --confidence")
    assert outcome.alignment.structure
    assert outcome.err.startswith("rnaeditor: warning: The alignment is done, but")

"""The script that builds the training and test sets, on small seed files."""

import gzip
import random
from itertools import combinations

import pytest

from benchmarks.reference import load_cases
from training.build_sets import FAMILIES_FILE, SETS, main, read_plan

#            a helix, a pseudoknot, and a pair of columns of which only the first row fills one
STRUCTURE = "::<<<<__AA__>>>>,,aa,,(____)::::::::::::"
RARE_COLUMN = STRUCTURE.index("(")


def seed(accession, count=12, clan=None, copies=1):
    generator = random.Random(accession)
    rows = ["".join(generator.choices("ACGt", k=len(STRUCTURE))) for _ in range(count)] * copies
    rows[1:] = [f"{row[:RARE_COLUMN]}.{row[RARE_COLUMN + 1 :]}" for row in rows[1:]]
    lines = ["# STOCKHOLM 1.0", f"#=GF AC   {accession}", "#=GF AU   Müller", *([f"#=GF CL   {clan}"] if clan else [])]
    lines += [f"X{number}/1-40 {row}" for number, row in enumerate(rows)]
    # Rfam's file has Latin-1 letters.
    return "\n".join([*lines, f"#=GC SS_cons {STRUCTURE}", "//", ""]).encode("latin-1")


@pytest.fixture
def build(tmp_path):
    def build(data, plan=None):
        (tmp_path / "Rfam.seed").write_bytes(data)
        (tmp_path / "plan.toml").write_text(plan or "")
        options = ["--families", str(tmp_path / "plan.toml")] if plan else []
        main([str(tmp_path / "Rfam.seed"), str(tmp_path / "data"), *options])
        return {path.stem: path for path in (tmp_path / "data").iterdir()}

    return build


def identity(a, b):
    same = sum(x == y != "-" for x, y in zip(a.text, b.text, strict=True))
    return same / min(len(a.residues), len(b.residues))


def structure_lines(path):
    return [line.split()[-1] for line in path.read_text().splitlines() if line.startswith("#=GC SS_cons")]


def test_cases_are_dissimilar_rows_of_the_seed_with_its_nested_pairs(build):
    data = seed("RF90001", count=8, copies=4)
    files = build(data, '[rfam-test]\n12 = "RF90001"')
    cases = load_cases(files["rfam-test"])
    assert [case.name for case in cases] == [f"RF90001.{number}" for number in range(1, 13)]
    assert len({frozenset(row.text for row in case.reference.rows) for case in cases}) == 12
    source = data.decode("latin-1").replace("t", "U").replace(".", "")
    for case in cases:
        assert case.reference.names == ("s1", "s2", "s3", "s4", "s5")
        assert all(f" {row.residues}\n" in source for row in case.reference.rows)
        assert max(identity(a, b) for a, b in combinations(case.reference.rows, 2)) <= 0.9
    with_first_row, without = "..((((......))))......(....)" + "." * 12, "..((((......))))" + "." * 23
    assert set(structure_lines(files["rfam-test"])) == {with_first_row, without}


def test_a_whole_seed_keeps_its_pseudoknot_and_at_most_200_rows(build):
    files = build(seed("RF90001", 20) + seed("RF90002", 230), '[rfam-test-seeds]\n1 = "RF90001 RF90002"')
    cases = load_cases(files["rfam-test-seeds"])
    assert [(case.name, len(case.reference.rows)) for case in cases] == [("RF90001", 20), ("RF90002", 200)]
    assert structure_lines(files["rfam-test-seeds"])[0] == "..((((..AA..))))..aa..(....)" + "." * 12


def test_no_relative_of_a_test_family_is_trained_on_and_every_loss_is_told(build, capsys):
    clans = {"RF90001": "CL1", "RF90002": "CL1", "RF90003": "CL2", "RF90004": "CL3", "RF90005": None, "RF00005": "CL3"}
    data = b"".join(seed(accession, clan=clan) for accession, clan in clans.items()) + seed("RF90006", 4, copies=3)
    training = "RF90001 RF90002 RF90003 RF90004 RF90005 RF90006 RF90007"
    files = build(data, f'[rfam-test]\n1 = "RF90001"\n[rfam-train]\n1 = "{training}"')
    assert [case.family for case in load_cases(files["rfam-train"])] == ["RF90003", "RF90005"]
    assert files["RF00005"].read_bytes() == seed("RF00005", clan="CL3")
    told = capsys.readouterr().out
    assert "rfam-train.sto: 2 of 7 cases" in told
    assert "same clan: RF90001, RF90002, RF90004\n" in told
    assert "differ enough: RF90006\n" in told
    assert "not in the seed file: RF90007\n" in told


def test_a_family_gives_the_same_cases_whatever_file_it_comes_in(build):
    plan = '[rfam-train]\n3 = "RF90001"'
    alone = build(seed("RF90001"), plan)["rfam-train"].read_bytes()
    among_others = gzip.compress((seed("RF90009") + b"\n" + seed("RF90001")).replace(b"\n", b"\r\n"))
    assert build(among_others, plan)["rfam-train"].read_bytes() == alone
    assert build(seed("RF90009").rstrip() + seed("RF90001").rstrip(), plan)["rfam-train"].read_bytes() == alone


@pytest.mark.parametrize(
    ("data", "plan", "cause"),
    [
        (b">a\nACGU\n", None, "none of the listed families"),
        (seed("RF00002")[:-50], None, "does not end in //"),
        (gzip.compress(seed("RF00002"))[:-20], None, "damaged or cut short"),
        (seed("RF00002").replace(b"SS_cons", b"RF"), None, "RF00002 has no SS_cons"),
        (seed("RF00002"), '[rfam-tset]\n1 = "RF00002"', "no set rfam-tset"),
        (seed("RF00002"), '[rfam-test]\nmany = "RF00002"', "not a list like families.toml"),
    ],
    ids=["fasta", "cut", "cut gzip", "no structure", "unknown set", "bad count"],
)
def test_bad_input_is_named_and_nothing_is_written(build, tmp_path, data, plan, cause):
    with pytest.raises(SystemExit, match=cause):
        build(data, plan)
    assert not (tmp_path / "data").exists()


def test_the_shipped_list_keeps_training_and_test_families_apart():
    plan = read_plan(FAMILIES_FILE)
    training, test = (
        {*(each for name in plan if SETS[name].for_training == side for each in plan[name])} for side in (True, False)
    )
    assert training and test
    assert training.isdisjoint(test)


@pytest.mark.parametrize("name", SETS)
def test_the_shipped_list_is_that_of_the_measured_sets(name, shared):
    lines = (shared / "data" / f"{name}.sto").read_text().splitlines()
    families = [line.split()[2].split(".")[0] for line in lines if line.startswith("#=GF ID")]
    assert read_plan(FAMILIES_FILE)[name] == {family: families.count(family) for family in families}

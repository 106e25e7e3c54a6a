import pytest

from tests.engine.search.genomes import SEEDS, residues, seed_text, small_genome


@pytest.fixture
def genes(folder, monkeypatch):
    monkeypatch.setenv("RNAEDITOR_HOME", str(folder))
    (folder / "seed.sto").write_text(seed_text())
    return small_genome(folder / "genome.fa")


def test_search_prints_the_larger_alignment_and_writes_the_table(run, folder, genes, program):
    program("cmsearch")
    done = run("search seed.sto genome.fa --calibration 0.01 --table hits.tsv")
    assert residues(done.alignment) == SEEDS | genes
    assert len(done.alignment.pseudoknots) == 3
    assert [line.split()[1] for line in done.err.splitlines()] == ["Calibrating", "Infernal"]
    lines = [line.split("\t") for line in (folder / "hits.tsv").read_text().splitlines()]
    assert {line[0] for line in lines if line[lines[0].index("added")] == "yes"} == set(genes)


def test_without_infernal_it_says_how_to_install_it(run, folder, genes, monkeypatch):
    monkeypatch.setenv("PATH", str(folder))
    done = run("search seed.sto genome.fa --rounds 3")
    assert residues(done.alignment) == SEEDS | genes
    assert "HMMER searched 6,000 bases in 2 rounds" in done.err
    assert "apt install infernal" in done.err
    assert residues(run("search seed.sto genome.fa --evalue 1e-30").alignment) == SEEDS


def test_extend_lists_the_rows_that_it_leaves(run, genes):
    done = run("extend - genome.fa --bases 5 --three-prime 0", stdin=seed_text(genes | {"a": SEEDS["a"]}))
    assert done.alignment.names[:2] == ("chr/496-531", "chr/1736-1701")
    assert done.err == "rnaeditor: warning: a is not extended: its name does not end in /start-end.\n"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("search seed.sto absent.fa", "absent.fa: There is no such file."),
        ("search seed.sto -", "must be a file"),
        ("search in.fa genome.fa", "in.fa: These sequences are not aligned"),
        ("search seed.sto genome.fa --table genome.fa", "would replace this database"),
        ("search seed.sto genome.fa --table seed.sto", "would replace the alignment"),
        ("search seed.sto genome.fa --table x -o x", "the same place"),
        ("search seed.sto genome.fa --table no/hits.tsv", "folder does not exist"),
        ("extend seed.sto genome.fa", "Say how many bases"),
    ],
)
def test_mistakes_are_refused_before_any_work(run, genes, command, cause):
    done = run(command)
    assert (done.status, done.out) == (1, "")
    assert cause in done.err

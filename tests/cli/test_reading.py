"""The flags that say how a file is read, and the notices that name them."""

import pytest

LINES = "GGGAAACCCAUAUGCGCAA\nGGGAAACCCAUUGCGCAAAUU\n"


def test_a_notice_names_the_flag_that_gives_the_other_reading(run):
    outcome = run("convert -", stdin=LINES)
    assert len(outcome.alignment.rows) == 2
    assert "use --input-format sequence" in outcome.err
    outcome = run("convert - --input-format sequence", stdin=LINES)
    assert (outcome.alignment.rows[0].text, outcome.err) == (LINES.replace("\n", ""), "")


def test_each_file_of_a_command_has_a_flag_of_its_own(run):
    assert "use --reference-format sequence" in run("compare in.sto -", stdin=LINES).err
    assert "not in the format Clustal" in run("add in.sto in.fa --new-format clustal").err


@pytest.mark.parametrize(("encoding", "word"), [("cp1251", "дрожжи"), ("gbk", "酵母"), ("iso2022_jp", "酵母")])
def test_an_encoding_is_offered_and_obeyed(run, folder, encoding, word):
    (folder / "old.fa").write_bytes(f">{word}\nACGU\n".encode(encoding))
    assert "--encoding" in run("convert old.fa").err
    assert run(f"convert old.fa --encoding {encoding} -o new.fa") == (0, "", "")
    assert (folder / "new.fa").read_bytes() == f">{word}\nACGU\n".encode()


def test_utf8_stays_what_it_is_beside_a_file_in_a_code_page(run, folder):
    (folder / "ours.fa").write_bytes(">дрожжи\nGGGAAACCC\n".encode())
    (folder / "old.dbn").write_bytes(">дрожжи\nGGGAAACCC\n(((...)))\n".encode("cp1251"))
    assert run("convert ours.fa --attach old.dbn --encoding cp1251").alignment.names == ("дрожжи",)
    assert "looks like UTF-8" in run("convert ours.fa --encoding cp1251").err


def test_an_unknown_encoding_is_a_wrong_flag(run):
    outcome = run("convert in.fa --encoding klingon")
    assert outcome.status == 2
    assert "no encoding 'klingon'" in outcome.err


@pytest.mark.parametrize("name", ["out.maf", "out.csv", "out.xyz.gz"])
def test_an_extension_that_cannot_be_written_is_a_warning(run, name):
    assert "gets Stockholm" in run(f"convert in.sto -o {name}").err
    assert run(f"convert in.sto -o {name} --format stockholm").err == ""

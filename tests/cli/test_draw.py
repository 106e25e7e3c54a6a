import pytest

STRUCTURE = "draw in.sto --view structure"


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        (STRUCTURE, ["--style letters", "--numbers none", "--turn P1=90", "--flip 2", "--no-names", "--rows 2"]),
        (STRUCTURE, ["--width 5cm", "--font-size 9", "--title Hairpin", "--no-legend", "--dark", "--colours helix"]),
        ("draw in.sto", ["--columns 3-20", "--tracks none", "--no-arcs", "--collapse gaps --gap-share 0.5"]),
        ("draw in.sto", ["--numbers none", "--rows a,c", "--width column", "--colours changes"]),
        ("draw in.sto --view dotplot --rows 1,2", ["--lower information", "--lower-row 3", "--side-by-side"]),
    ],
)
def test_each_flag_changes_the_figure(run, folder, qapp, command, flags):
    figures = set()
    for flag in ["", *flags]:
        outcome = run(f"{command} {flag} -o figure.svg")
        assert outcome.status == 0, outcome.err
        figures.add((folder / "figure.svg").read_bytes())
    assert len(figures) == 1 + len(flags)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--width wide", "not a length"),
        ("--width 1cm", "from 5 to 500 cm"),
        ("--font-size 36 --width 5", "no room"),
        ("--page 9", "no page 9"),
        ("--tracks SS", "no track named 'SS'"),
        ("--collapse reference", "no RF line"),
        ("--gap-share 0.5", "collapsing by gaps"),
        ("--reference 1-2", "one row"),
        ("--turn P1=45", "does not have stems to turn"),
        ("--view structure --turn P1", "a helix and an angle"),
        ("--view structure --turn P1=30", "multiples of 45"),
        ("--view structure --flip P7", "'P7' is neither"),
    ],
)
def test_a_wrong_choice_is_named_and_nothing_is_written(run, folder, qapp, flags, message):
    outcome = run(f"draw in.sto {flags} -o figure.svg")
    assert outcome.status != 0
    assert message in outcome.err
    assert not (folder / "figure.svg").exists()

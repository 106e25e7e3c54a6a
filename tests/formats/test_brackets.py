import pytest
from hypothesis import given
from hypothesis import strategies as st

from rnaeditor import RnaEditorError
from rnaeditor.formats import brackets
from rnaeditor.model.alignment import Track
from tests.formats.helpers import structures


def easel_pairs(text):
    """Easel's rule: all brackets share one stack, and each letter has its own."""
    stacks, pairs = {}, []
    for position, symbol in enumerate(text):
        if symbol in "<([{" or symbol.isupper():
            stacks.setdefault(symbol if symbol.isalpha() else "", []).append(position)
        elif symbol in ">)]}" or symbol.islower():
            opened = stacks[symbol.upper() if symbol.isalpha() else ""].pop()
            assert symbol.isalpha() or text[opened] + symbol in ("<>", "()", "[]", "{}")
            pairs.append((opened, position))
        else:
            assert symbol in ".,:_-~"
    assert not any(stacks.values())
    return tuple(sorted(pairs))


@given(structures(24), st.text("<>()[]{}AaBbx.,:_-~|?", min_size=24, max_size=24))
def test_any_pairs_over_any_old_symbols_are_spelt_as_easel_reads_them(pairs, old):
    assert easel_pairs(brackets.spell(Track("SS_cons", old, pairs))) == pairs


@given(structures(24))
def test_dot_bracket_and_full_wuss_keep_the_pairs(pairs):
    assert brackets.parse(brackets.dot_bracket(pairs, 24)) == pairs
    assert easel_pairs(brackets.full_wuss(Track("SS_cons", "." * 24, pairs))) == pairs


@pytest.mark.parametrize(
    ("old", "pairs", "expected"),
    [
        (":((,<<__>>,)):", ":((,<<__>>,)):", ":((,<<__>>,)):"),
        (":((,<<__>>,)):", ":(.,<<__>>,.):", ":(.,<<__>>,.):"),
        (":((,<<__>>,)):", "(((,<<__>>,)))", "<((,<<__>>,))>"),
        (".((....)).", "(((....)))", "(((....)))"),
        ("(((.[[.))).]]", "(((.[[.))).]]", "(((.AA.))).aa"),
        ("<<.BBB.>>.bbb.", "<<.BBB.>>.bb.b", "<<.BBB.>>.bb.b"),
        ("<<.AA.>>.aa", "...((....))", "...AA....aa"),
    ],
)
def test_spelling_keeps_what_still_agrees(old, pairs, expected):
    assert brackets.spell(Track("SS_cons", old, brackets.parse(pairs))) == expected


def test_structure_lines_that_easel_ignores_keep_their_crossing_brackets():
    symbols = "((.{{.)).}}"
    assert brackets.spell(Track("1ABC_A_SS", symbols, brackets.parse(symbols))) == symbols


def test_full_wuss_shows_depth_and_loop_kinds():
    plain = ".((.((..((...)).(.(...)))).(...).))."
    track = Track("SS_cons", plain, brackets.parse(plain))
    assert brackets.full_wuss(track) == ":[[,((,,<<___>>,<-<___>>)),<___>,]]:"


def test_unbalanced_structure_names_its_column():
    with pytest.raises(RnaEditorError, match=r"'\)' in column 6"):
        brackets.parse("(...))")

import numpy as np
import pytest

from rnaeditor.engine.drawing.conservation import Conservation
from rnaeditor.engine.drawing.diagram import Diagram
from rnaeditor.engine.drawing.outline import ON_A_LINE, outline_of
from rnaeditor.engine.drawing.turning import handle_at
from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.alignment import Alignment, code_matrix
from rnaeditor.model.stem_turns import Turn
from tests.engine.test_layout import shape

CLOVERLEAF = "..(((((..((((....)))).((((.....))))...((((....))))..)))))...((((....)))).."


def aligned(texts):
    return Alignment.from_sequences({f"row{number}": text for number, text in enumerate(texts)})


def outline(texts, brackets, ranges=True, knots=()):
    pairs = tuple(sorted(shape(brackets).pairs + knots))
    return outline_of(aligned(texts), pairs, knots, Task(), ranges=ranges)


@pytest.mark.parametrize(
    ("shares", "letter", "level"),
    [
        ({"A": 97, "C": 3}, "A", 0),
        ({"G": 96, "-": 4}, "G", 1),
        ({"U": 75, "C": 25}, "U", 2),
        ({"A": 74, "G": 26}, "R", 0),
        ({"C": 45, "U": 45, "A": 10}, "Y", 1),
        ({"A": 50, "C": 47, "-": 3}, "n", 0),
        ({"A": 45, "N": 45, "-": 10}, "n", 1),
        ({"A": 74, "-": 26}, "n", 3),
        ({"A": 49, "-": 51}, "n", 4),
    ],
)
def test_a_column_gets_r2rs_symbol(shares, letter, level):
    found = Conservation(np.ones(1), np.array([[shares.get(symbol, 0) / 100 for symbol in "ACGUN-"]]))
    assert (found.letters, found.levels.tolist()) == (letter, [level])


def test_copies_of_one_row_do_not_make_its_bases_conserved():
    rows = ["GACGUACGUA"] * 60 + ["GCAUGCAUGC", "GGUACGUACG", "GUGCAUGCAU"]
    assert Conservation.of(code_matrix(aligned(rows).rows), Task()).letters == "G" + "n" * 9


def test_a_fragments_missing_end_is_no_deletion_and_gives_no_length():
    rows = ["GGGAAAAAAAAACCC", "GGGCCC------CCC", "GGGGGGGG----CCC", "GGGUUUUU----CCC", "GGGU-----------"]
    found = outline(rows, "(((.........)))")
    assert found.conservation.presence[-1] == pytest.approx(1)
    assert [stretch.label for stretch in found.stretches] == ["3–9 nt"]


def test_a_long_unconserved_flank_is_a_line_although_it_has_no_gap_inside():
    random = np.random.default_rng(0)
    flanks = ["".join(random.choice(list("ACGU"), length)) for length in range(20, 61)]
    found = outline([f"{flank:->60}GGGUUCGCCC" for flank in flanks], f"{'.' * 60}(((....)))")
    (line,) = found.stretches
    assert (line.label, line.positions.start) == ("20–60 nt", 0)
    assert found.columns[found.columns != ON_A_LINE].tolist() == list(range(60, 70))


def test_one_rows_long_insertion_shows_in_a_conserved_loop():
    rows = [f"GGGUU{'-' * 120}CGCCC"] * 30 + [f"GGGUU{'A' * 120}CGCCC"]
    found = outline(rows, f"(((..{'.' * 120}..)))")
    (insertion,) = found.stretches
    assert (insertion.label, insertion.positions, len(found.columns)) == ("0–120 nt", range(5, 5), 10)
    assert not outline(rows, f"(((..{'.' * 120}..)))", ranges=False).stretches


def test_a_hairpin_that_most_rows_lack_becomes_a_symbol():
    rows = [
        "ACGU----------UGCA",
        "ACGC----------UGCA",
        "ACGU----------CGCA",
        "ACGA----------AGCA",
        "ACGUGGGAAAACCCUGCA",
    ]
    found = outline(rows, "((..(((....)))..))")
    (hairpin,) = found.stretches
    assert hairpin.is_hairpin and hairpin.longest - hairpin.shortest == 10
    assert found.pairs == ((0, 17), (1, 16))
    assert (found.columns[hairpin.positions] == ON_A_LINE).all()
    assert len(found.consensus) == 8
    assert len(outline(rows, "((..(((....)))..))", ranges=False).pairs) == 5


def test_a_pseudoknots_pairs_face_each_other_in_its_callout():
    knots = ((5, 21), (6, 20), (8, 19))
    diagram = Diagram.of(outline(["A" * 23], "(((.........)))........", knots=knots), {}, Task())
    assert diagram.columns[diagram.rungs].tolist() == list(map(list, diagram.outline.pairs))
    assert np.allclose(np.abs(np.diff(diagram.points[diagram.rungs])), 1.6)
    assert diagram.columns[23:].tolist() == [5, 6, 7, 8, 19, 20, 21]
    assert np.abs(diagram.points[23:, None] - diagram.points[:23]).min() > 2


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("column", [9, 22, 38, 60])
@pytest.mark.parametrize("clockwise", [-1, 1])
def test_a_stem_ends_up_where_it_was_dragged(column, clockwise, mirrored):
    drawn, turned = outline(["A" * len(CLOVERLEAF)], CLOVERLEAF), {2: Turn(0, mirrored)}
    handle, rotation = handle_at(Diagram.of(drawn, turned, Task()), column), np.exp(-1j * clockwise * np.pi / 4)
    grip = handle.pivot + 8 * handle.direction
    turn = handle.dragged(grip, handle.pivot + 8 * handle.direction * rotation)
    assert turn == handle.stepped(clockwise)
    after = handle_at(Diagram.of(drawn, turned | dict.fromkeys(handle.columns, turn), Task()), column)
    assert after.direction == pytest.approx(handle.direction * rotation)

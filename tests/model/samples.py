"""Small alignments for tests, and strategies that make them."""

from hypothesis import strategies as st

from rnaeditor.formats import brackets, load, render
from rnaeditor.model.alignment import Alignment, Row
from rnaeditor.model.marks import with_structure

ANNOTATED = """# STOCKHOLM 1.0
#=GF ID hairpins
#=GF SQ 5
#=GS plus/101-114 DE first row
#=GS plus/101-114 rnaeditor_bpp 1:14:0.9 2:13:0.8 3:12:0.7
plus/101-114            GGGA--AACU-UC-CCAU
#=GR plus/101-114 SS    <<<.........>.>>..
#=GR plus/101-114 ID    abcd..efgh.ij.klmn
minus/90-79             GCG-A-AAC---UCGCA.
#=GR minus/90-79 PP     ***.9.876...5****.
#=GR minus/90-79 ID     abc.d.efg...hijkl.
fragment                ~~~A--aacu-UCC~~~~
dna                     GAGT--ANCT-TC-TC--
twin/1-14               GGGA--AACU-UC-CCAU
#=GC SS_cons            <<<....A....>.>>a.
#=GC SS_cons_1          ......<..........>
#=GC RF                 xxxx..xxxx.xx.xxxx
#=GC PP_cons            ****..9999.88.****
#=GC R2R_LABEL          .1.......2........
//
"""


def annotated():
    return load(ANNOTATED.encode(), "sample").alignments[0]


def made_of(*texts, structure=None):
    """Rows named a, b, c..."""
    alignment = Alignment(tuple(Row(chr(ord("a") + number), text) for number, text in enumerate(texts)))
    return alignment if structure is None else with_structure(alignment, brackets.parse(structure))


def texts(alignment):
    return [row.text for row in alignment.rows]


def saved(alignment):
    return render([alignment], "stockholm")[0]


@st.composite
def structures(draw, width):
    ends = draw(st.permutations(range(width)))[: 2 * draw(st.integers(0, width // 2))]
    return tuple(sorted((min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True)))


@st.composite
def alignments(draw, most_rows=5):
    width = draw(st.integers(1, 14))
    row = st.text("ACGUGCtN---.", min_size=width, max_size=width)
    return with_structure(made_of(*draw(st.lists(row, min_size=1, max_size=most_rows))), draw(structures(width)))


def spans(width):
    ends = st.tuples(st.integers(0, width - 1), st.integers(0, width - 1))
    return ends.map(lambda ends: range(min(ends), max(ends) + 1))


def row_sets(alignment):
    return st.sets(st.integers(0, len(alignment.rows) - 1), min_size=1).map(sorted)

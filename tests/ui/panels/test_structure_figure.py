import numpy as np
import pytest
from PySide6.QtCore import QRectF

from rnaeditor.api.files import read, read_all
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.statistics.column_counts import ColumnCounts
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.labels import with_row_notes
from rnaeditor.model.marks import SHAPE_TAG, with_structure
from rnaeditor.model.structure import as_array
from rnaeditor.ui.figures import STRUCTURE_COLOURS
from rnaeditor.ui.figures.drawing import draw
from rnaeditor.ui.panels.structure.colouring import SCHEMES, Inputs
from rnaeditor.ui.panels.structure.content import Look, make_drawing
from rnaeditor.ui.widgets.theme import LIGHT
from tests.engine.test_layout import crossings
from tests.ui.panels import svg
from tests.ui.panels.mouse import FIRST_HELIX, SECOND_HELIX, family


def assert_tidy(alignment, path, **options):
    draw(alignment, "structure", path, colours="none", **options)
    found, (width, height) = svg.ink(path), svg.size(path)
    assert not svg.overlaps(found)
    assert width <= options.get("width", 18) and height <= 24
    assert all(QRectF(0, 0, width * 96 / 2.54, height * 96 / 2.54).contains(box) for _, box in found)
    drawing = make_drawing(Inputs(alignment, ColumnCounts.of(alignment), None, LIGHT), Look(colours="none"), Task())
    diagram, words = drawing.diagram, [text for text, _ in found]
    assert len(found) > len(diagram.points)
    assert {"5′", "3′", *(stretch.label for stretch in drawing.outline.stretches)} <= set(words)
    assert all(words.count(name) == 3 for name in drawing.annotation.knot_names)
    return drawing


def test_overlaps_are_seen_by_the_check_itself():
    assert svg.overlaps([("a", QRectF(0, 0, 9, 9)), ("b", QRectF(8, 2, 9, 9)), ("c", QRectF(20, 0, 9, 9))]) == [
        ("a", "b")
    ]


def test_no_test_seed_has_overlapping_letters_or_labels_or_a_crossing_backbone(shared, qapp, tmp_path):
    seeds = read_all(shared / "data/rfam-test-seeds.sto", notify=lambda _: None)
    assert len(seeds) > 70
    for seed in seeds:
        drawing = assert_tidy(seed, tmp_path / "figure.svg")
        assert {name for name, _ in drawing.annotation.stems} <= set(svg.words(tmp_path / "figure.svg"))
        line, shape = drawing.diagram.layout.backbone, drawing.diagram.shape
        leaders = [label.place.leader for label in drawing.labels() if label.place.leader]
        others = np.vstack([drawing.diagram.layout.points[as_array(shape.pairs)], *leaders])
        assert crossings(np.append(line[:-1], others[:, 0]), np.append(line[1:], others[:, 1])) == 0


@pytest.mark.parametrize("name", ["seeds/RF00010.sto", "seeds/RF00023.sto"])
@pytest.mark.parametrize("width", [8.5, 18])
def test_deep_gappy_families_are_tidy_in_a_column_and_on_a_page(shared, qapp, tmp_path, name, width):
    drawing = assert_tidy(read(shared / "data" / name), tmp_path / "figure.svg", width=width)
    assert len(drawing.diagram.callouts) >= 2
    assert max(stretch.longest for stretch in drawing.outline.stretches) > 120


def test_significant_pairs_are_shaded_and_conserved_ones_are_not(qapp, tmp_path, shared):
    from rnaeditor import covariation

    alignment = read(shared / "data/seeds/RF00162.sto")
    report = covariation(alignment)
    shading = SCHEMES["covariation"].colour(Inputs(alignment, ColumnCounts.of(alignment), None, LIGHT, report))
    green = {pair for pair, colour in shading.pairs.items() if colour.green() > colour.red()}
    assert green == {pair for pair in alignment.structure if report.by_pair[pair].significant}
    assert 10 < len(green) < len(alignment.structure)


def test_the_command_line_knows_every_scheme_and_each_has_its_own_picture(qapp, tmp_path):
    assert tuple(SCHEMES) == STRUCTURE_COLOURS
    for colours in SCHEMES:
        draw(family(FIRST_HELIX), "structure", tmp_path / f"{colours}.svg", colours=colours)
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == len(SCHEMES)


def test_stems_are_turned_and_flipped_by_name_or_column(qapp, tmp_path):
    def heights(**options):
        draw(
            family(FIRST_HELIX, SECOND_HELIX),
            "structure",
            tmp_path / "figure.svg",
            colours="none",
            legend=False,
            **options,
        )
        boxes = dict(svg.ink(tmp_path / "figure.svg"))
        return [np.sign(boxes["5′"].center().y() - boxes[name].center().y()) for name in ("P1", "P2")]

    assert heights() == [1, 1]
    assert heights(flips=["P2"]) == [1, -1]
    assert heights(flips=["3"], turns=[("P2", 45)]) == [-1, 1]


@pytest.mark.parametrize(("rows", "pairs"), [(["GC"], [(0, 1)]), (["G-C", "---"], [(0, 2)]), (["NNNNN"], [(0, 4)])])
def test_the_smallest_alignments_are_drawn(rows, pairs, qapp, tmp_path):
    alignment = Alignment.from_sequences({f"row{number}": text for number, text in enumerate(rows)})
    assert_tidy(with_structure(alignment, pairs), tmp_path / "figure.svg")


def test_reactivities_shade_a_rows_residues_and_are_averaged_for_the_consensus(qapp):
    def classes(alignment, row):
        shading = SCHEMES["reactivity"].colour(Inputs(alignment, ColumnCounts.of(alignment), row, LIGHT))
        grounds = [key.colour for key in shading.keys[1:]]
        return {column: grounds.index(colour) for column, colour in shading.residues.items()}

    alignment = with_structure(Alignment.from_sequences({"a": "G-AAC", "b": "GUAAC"}), [(0, 4)])
    values = {0: "0.0 1.2 NA 0.1", 1: "0.1 0.5 0.0 NA 0.1"}
    alignment = with_row_notes(alignment, SHAPE_TAG, values)
    assert classes(alignment, alignment.rows[0]) == {0: 0, 2: 2, 4: 0}
    assert classes(alignment, None) == {0: 0, 1: 1, 2: 1, 4: 0}


def test_a_ribosomal_rna_keeps_every_length_range_on_one_page(shared, qapp, tmp_path):
    assert_tidy(read(shared / "data/rfam-23S-seed.sto"), tmp_path / "figure.svg")

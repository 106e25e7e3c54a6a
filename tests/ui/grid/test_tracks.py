"""The table of tracks."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint

from rnaeditor.model.alignment import Track
from rnaeditor.ui.document.analysis_table import CONFIDENCE
from rnaeditor.ui.grid import state, tracks
from rnaeditor.ui.grid.options import Options
from rnaeditor.ui.grid.parts import footer
from rnaeditor.ui.grid.tracks import TRACKS, Bars, TrackType, figure_tracks, grid_tracks
from tests.model.samples import made_of


def ids(found):
    return [track.id for track in found]


def with_lines(alignment, *tags):
    return replace(alignment, tracks=(*alignment.tracks, *(Track(tag, "x" * alignment.width) for tag in tags)))


def test_the_order_of_the_tracks_and_which_a_figure_has():
    alignment = with_lines(made_of("GGGAAACCC", structure="(((...)))"), "note", "RF")
    expected = ["structure", "prediction", "GC:RF", "consensus", "conservation", "pairing", "GC:note"]
    assert ids(grid_tracks(alignment, Options())) == expected
    expected.remove("prediction")
    assert ids(grid_tracks(alignment, Options.recalled({"prediction": False}))) == expected
    assert ids(figure_tracks(alignment)) == expected
    assert ids(figure_tracks(with_lines(made_of("GGGAAACCC"), "Pairing"))) == [
        "consensus",
        "conservation",
        "GC:Pairing",
    ]


def test_a_line_of_the_file_is_not_taken_for_the_track_with_its_label(curator):
    curator.open(with_lines(curator.document.alignment, "Prediction"))
    curator.view.state.configure(prediction=False)
    curator.will_type("y")
    curator.double_click(curator.track("Prediction", 2))
    assert curator.document.alignment.tracks[-1] == Track("Prediction", "xxy" + "x" * 15)


def test_a_new_entry_gets_its_analysis_and_is_painted_when_that_arrives(curator, monkeypatch):
    def mean_confidence(inputs, columns):
        values = inputs.analyses.latest(CONFIDENCE)
        if values is None:
            return "Computing…"
        return Bars(((inputs.colouring.theme.good, np.nan_to_num(values[:, columns]).mean(axis=0)),))

    entry = TrackType("mean_confidence", "Confidence", "", mean_confidence, rank=15, analysis=CONFIDENCE)
    for module in (tracks, state, footer):
        monkeypatch.setattr(module, "TRACKS", (*TRACKS, entry))
    curator.open(curator.document.alignment)
    assert ids(curator.view.state.tracks)[:3] == ["structure", "mean_confidence", "prediction"]
    widget, point = curator.track("Confidence", 2)
    window, colour = curator.window, curator.view.state.colouring.theme.good

    def is_painted():
        screen = window.screen().grabWindow(window.winId()).toImage()
        return screen.pixelColor(widget.mapTo(window, point + QPoint(0, 5))) == colour

    assert not is_painted()
    curator.document.analyses.set_active(True)
    curator.user.wait(is_painted)

"""The edits of SS_cons that plots and tracks offer where the mouse is."""

from collections.abc import Callable
from functools import partial

from rnaeditor.model.edits import pairing
from rnaeditor.model.structure import Pair, Pairs, helices
from rnaeditor.ui.document.document import Document

Commands = list[tuple[str, Callable[[], object]]]


def pair_edits(document: Document, pair: Pair) -> Commands:
    """Pair the columns; or, if they are paired, unpair them or remove their helix."""
    columns = f"columns {pair[0] + 1} and {pair[1] + 1}"
    if pair not in (document.shown.structure or ()):
        return [
            (
                f"Pair {columns}",
                partial(document.edit_as_shown, "Pair columns", partial(pairing.add_pairs, pairs=[pair])),
            )
        ]
    unpair, remove = partial(pairing.remove_pairs, pairs=[pair]), partial(pairing.remove_helix, column=pair[0])
    return [
        (f"Unpair {columns}", partial(document.edit_as_shown, "Unpair columns", unpair)),
        ("Remove this helix", partial(document.edit_as_shown, "Remove helix", remove)),
    ]


def helix_through(pairs: Pairs, column: int) -> Pairs:
    """Empty if the column is unpaired."""
    return next((helix for helix in helices(pairs) if any(column in pair for pair in helix)), ())

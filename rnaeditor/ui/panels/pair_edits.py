"""The edits of SS_cons that a plot offers at a pair of columns."""

from functools import partial

from rnaeditor.model.edits import pairing
from rnaeditor.model.structure import Pair
from rnaeditor.ui.document import Document
from rnaeditor.ui.panels.base import Commands


def pair_edits(document: Document, pair: Pair) -> Commands:
    """Pair the columns; or, if they are paired, unpair them or remove their helix."""
    columns = f"columns {pair[0] + 1} and {pair[1] + 1}"
    if pair not in (document.shown.structure or ()):
        return [(f"Pair {columns}", partial(document.edit, "Pair columns", partial(pairing.add_pairs, pairs=[pair])))]
    unpair, remove = partial(pairing.remove_pairs, pairs=[pair]), partial(pairing.remove_helix, column=pair[0])
    return [
        (f"Unpair {columns}", partial(document.edit, "Unpair columns", unpair)),
        ("Remove this helix", partial(document.edit, "Remove helix", remove)),
    ]

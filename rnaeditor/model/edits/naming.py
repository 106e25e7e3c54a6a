"""Naming helices and motifs."""

from collections.abc import Iterable

from rnaeditor.model.alignment import Alignment
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.model.names import Name, counted_names, motifs, named_helices, pair_names, stored_names, with_names
from rnaeditor.model.structure import Pair

_LONGEST_NAME = 60


def name_helix(alignment: Alignment, pairs: Iterable[Pair], text: str) -> Alignment:
    """Gives these pairs of the consensus structure a name, or takes theirs away if `text` is blank."""
    chosen, text, names = set(pairs) & set(alignment.structure or ()), _checked(text), pair_names(alignment)
    if not chosen:
        raise RnaEditorError("Nothing is paired there.")
    others = {pair: name for pair, name in names.items() if pair not in chosen}
    if text in others.values() and not any(names.get(pair) == text for pair in chosen):
        raise RnaEditorError(f"Another helix is named {text} already. To join the two, select both and name them.")
    return _with_pair_names(alignment, others | dict.fromkeys(chosen if text else (), text))


def number_helices(alignment: Alignment) -> Alignment:
    """Gives the unnamed stems their `counted_names` for good."""
    pairs = alignment.structure or ()
    if len(pair_names(alignment)) == len(pairs):
        raise RnaEditorError("Every helix has a name already." if pairs else "There are no helices to name.")
    return _with_pair_names(alignment, counted_names(alignment))


def name_motif(alignment: Alignment, columns: Iterable[int], text: str) -> Alignment:
    """Gives these columns a name, in the place of one that exactly they had. A blank `text` only removes that."""
    chosen, text = tuple(sorted(set(columns))), _checked(text)
    kept = [name for name in stored_names(alignment) if (name.kind, name.columns) != ("motif", chosen)]
    return _with_changed(alignment, [*kept, Name(text, "motif", chosen)] if text and chosen else kept)


def remove_names(alignment: Alignment) -> Alignment:
    if not stored_names(alignment):
        raise RnaEditorError("No helix or motif has a name.")
    return with_names(alignment, ())


def helix_pairs_at(alignment: Alignment, column: int) -> tuple[Pair, ...]:
    """The pairs of the helix that has this column, with all that share its name; none if the column is unpaired."""
    return next((helix.pairs for helix in named_helices(alignment) if any(column in pair for pair in helix.pairs)), ())


def _with_pair_names(alignment: Alignment, names: dict[Pair, str]) -> Alignment:
    columns: dict[str, list[int]] = {}
    for pair, name in names.items():
        columns.setdefault(name, []).extend(pair)
    of_helices = (Name(name, "helix", tuple(sorted(own))) for name, own in columns.items())
    return _with_changed(alignment, [*of_helices, *motifs(alignment)])


def _with_changed(alignment: Alignment, names: list[Name]) -> Alignment:
    return alignment if set(names) == set(stored_names(alignment)) else with_names(alignment, names)


def _checked(text: str) -> str:
    text = " ".join(text.split())
    if len(text) > _LONGEST_NAME or not text.isprintable():
        raise RnaEditorError(f"A name has at most {_LONGEST_NAME} characters, all of them printable.")
    return text

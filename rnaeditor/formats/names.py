"""Names made unique, and fit for a format."""

from collections import Counter
from collections.abc import Callable, Sequence

from rnaeditor.model.edits.coordinates import without_coordinates


def one_word(name: str) -> str:
    """The name with `_` for its spaces."""
    return "_".join(name.split()) or "unnamed"


def unlike_markup(name: str) -> str:
    """The name with `_` before it if a line that began with it would be taken for a comment or markup."""
    return f"_{name}" if name.startswith(("#", "//", ";")) else name


def unique(names: Sequence[str]) -> list[str]:
    """The first of each name keeps it. Later ones get a number, before any `/start-end`."""
    taken, seen = set(names), Counter[str]()
    found = []
    for name in names:
        seen[name] += 1
        new = name
        while seen[name] > 1 and new in taken:
            stem = without_coordinates(name)
            new = f"{stem}_{seen[name]}{name[len(stem) :]}"
            seen[name] += new in taken
        taken.add(new)
        found.append(new)
    return found


def writable(names: Sequence[str], notices: list[str], escape: Callable[[str], str] = str) -> list[str]:
    """Unique single words, each passed through `escape`. A name that needs no change is never the one to give way."""
    mended = [escape(one_word(name)) for name in names]
    order = sorted(range(len(names)), key=lambda number: mended[number] != names[number])
    for number, new in zip(order, unique([mended[number] for number in order]), strict=True):
        mended[number] = new
        if new != names[number]:
            notices.append(f"The row {names[number]!r} is written as {new!r}, a name that this format allows.")
    return mended

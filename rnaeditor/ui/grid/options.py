"""How the user likes the grid to look and behave."""

from dataclasses import asdict, dataclass
from typing import Literal

from rnaeditor.ui.grid.drawing.schemes import SCHEMES

# A cell's width and height at each step of the zoom.
CELL_SIZES = ((1, 1), (1, 2), (2, 3), (3, 5), (5, 8), (7, 11), (9, 14), (11, 17), (13, 20), (16, 24), (20, 30))
NORMAL_ZOOM = CELL_SIZES.index((11, 17))
REMEMBERED = ("scheme", "tree", "arcs", "prediction", "statistics", "row_annotation", "overview", "fields")


@dataclass(frozen=True)
class Options:
    scheme: str = "helix"
    tree: bool = True
    arcs: bool = True
    prediction: bool = True
    statistics: bool = True
    row_annotation: bool = False
    overview: bool = True
    # The ids of the fields beside the names.
    fields: tuple[str, ...] = ()
    zoom: int = NORMAL_ZOOM
    split: bool = False
    typing: bool = False
    # Whether the gap keys shift all the rest of the row, and not only the residues up to the next gap.
    whole_row: bool = False
    # What the ruler counts. The last two are those of the row with the key `reference`.
    numbering: Literal["columns", "match", "residues", "coordinates"] = "columns"
    reference: int | None = None

    @classmethod
    def recalled(cls, stored: object) -> "Options":
        """From what `remembered` gave. What is damaged gets its default."""
        default = cls()
        values = stored if isinstance(stored, dict) else {}
        valid = {name: values[name] for name in REMEMBERED if type(values.get(name)) is type(getattr(default, name))}
        if valid.get("scheme") not in SCHEMES:
            valid.pop("scheme", None)
        if isinstance(fields := values.get("fields"), list | tuple):
            valid["fields"] = tuple(dict.fromkeys(name for name in fields if isinstance(name, str)))
        return cls(**valid)

    def remembered(self) -> dict[str, object]:
        """The part that the next document starts with."""
        return {name: value for name, value in asdict(self).items() if name in REMEMBERED}

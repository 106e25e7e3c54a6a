"""The icon and the examples."""

from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel has the folder inside the package; a checkout has it beside the package.
FOLDER = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
ICON = FOLDER / "rnaeditor.svg"


class Example(NamedTuple):
    title: str
    summary: str
    path: Path

    @property
    def action(self) -> str:
        """The id of the action that opens it."""
        return f"example_{self.path.stem}"


EXAMPLES = (
    Example("Transfer RNA", "15 sequences to align", FOLDER / "examples" / "trna.fa"),
    Example("Vault RNA", "12 sequences to align", FOLDER / "examples" / "vault.fa"),
    Example("Plant SRP RNA", "A curated Rfam alignment, 16 rows", FOLDER / "examples" / "plant-srp.sto"),
    Example("SAM riboswitch", "60 sequences with flanks, on both strands", FOLDER / "examples" / "sam-hits.fa"),
)

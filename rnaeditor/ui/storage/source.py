"""Where sequences come from, and how they are to be read."""

from dataclasses import dataclass
from pathlib import Path

from rnaeditor import formats

_ADVICE = formats.Advice("use Open as and choose “{label}”", "use Open as and choose the encoding")
BY_CONTENT = formats.ReadOptions(advice=_ADVICE)


@dataclass(frozen=True)
class Source:
    name: str
    # A file, or the bytes of pasted text or of an example, which are never saved back.
    place: Path | bytes
    options: formats.ReadOptions = BY_CONTENT

    def load(self) -> formats.Contents:
        if isinstance(self.place, Path):
            return formats.load_path(self.place, self.options)
        return formats.load(self.place, self.name, self.options)

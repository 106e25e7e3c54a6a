"""Small fitted tables as JSON, one to a line."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def write_tables(path: Path, tables: Mapping[str, NDArray[np.float64]], digits: int) -> None:
    lines = [f'  "{name}": {json.dumps(values.round(digits).tolist())}' for name, values in tables.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")

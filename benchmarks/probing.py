"""How well single sequences fold with their SHAPE data and without.

    python -m benchmarks.probing FOLDER

FOLDER holds NAME.ct and NAME.shape for each RNA, as `benchmarkdata` in github.com/stanti/shapebenchmark does. MCC is
sqrt(sensitivity * precision) over all accepted pairs, pseudoknots included. The column for A and C alone uses the same
data as if they were of DMS.
"""

import argparse
import math
from pathlib import Path
from statistics import fmean

import rnaeditor
from benchmarks.tables import table_head, table_row
from rnaeditor.model.structure import Pair


def read_accepted(path: Path) -> tuple[str, set[Pair]]:
    """The sequence and its pairs. Two of the files list pairs on one side only, which `rnaeditor.read` refuses."""
    lines = [line.split() for line in path.read_text().splitlines()[1:] if line.strip()]
    partners = [int(words[4]) - 1 for words in lines]
    return "".join(words[1] for words in lines), {(i, j) for i, j in enumerate(partners) if i < j}


def fold_mcc(sequence: rnaeditor.Alignment, accepted: set[Pair]) -> float:
    found = set(rnaeditor.fold(sequence).structure or ())
    return len(found & accepted) / math.sqrt(len(found) * len(accepted)) if found else 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    paths = sorted(parser.parse_args().folder.glob("*.shape"))
    if not paths:
        parser.error("The folder has no .shape files.")
    table_head("RNA", "nt", "without data", "with SHAPE", "A and C alone")
    scores = []
    for path in paths:
        residues, accepted = read_accepted(path.with_suffix(".ct"))
        plain = rnaeditor.Alignment.from_sequences({"rna": residues})
        probed = [rnaeditor.attach(plain, path, reagent=name, notify=lambda _: None) for name in ("shape", "dms")]
        scores.append([fold_mcc(sequence, accepted) for sequence in (plain, *probed)])
        table_row(path.stem, str(len(residues)), *(f"{score:.3f}" for score in scores[-1]))
    table_row("mean", "", *(f"{fmean(column):.3f}" for column in zip(*scores, strict=True)))


if __name__ == "__main__":
    main()

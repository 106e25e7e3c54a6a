"""Every speed figure beside its baseline: folding, the engine, the window, its frames, large edits, and files.

DATA is a folder with rfam-test.sto, rfam-test-deep.sto, rfam-long.sto and rfam-23S-seed.sto. DEEP is an alignment of
some 1,000 short rows. Frames are measured on the alignments in DATA/seeds too. It needs a display of 1920x1080.
"""

import argparse
import subprocess
import sys
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("data", type=Path, metavar="DATA")
parser.add_argument("deep", type=Path, metavar="DEEP")
parser.add_argument("earlier", type=Path, metavar="EARLIER", help="a checkout of the version to compare with")
options = parser.parse_args()
wide = options.data / "rfam-23S-seed.sto"
for name, *files in (
    ("folding",),
    ("engine", options.data, options.deep, options.earlier),
    ("window", wide, options.deep),
    ("frames", wide, options.deep, *sorted(options.data.glob("seeds/*.sto"))),
    ("large_edits",),
    ("files",),
):
    print(f"\n## {name}", flush=True)
    # A process each, so that none starts with another's caches or garbage.
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *files], check=True)

"""Installs the project as users do, outside the checkout, and uses the window and every command there.

One environment gets a built wheel and is made read-only; the other installs the last commit from a git URL.
A step whose system program is missing is skipped, except in CI on Linux.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Root may write to read-only folders, unless it gives that up.
AS_A_USER = ["setpriv", "--bounding-set", "-dac_override", "--inh-caps", "-dac_override"] if os.geteuid() == 0 else []
COMMANDS = """
rnaeditor align trna.fa -o trna.sto
for method in mxscarna pmmulti foldalignm; do rnaeditor align few.fa --method $method > /dev/null; done
rnaeditor realign trna.sto --rows 1,2 --confidence -o realigned.sto
rnaeditor add trna.sto few.fa -o more.sto
rnaeditor fold trna.sto | rnaeditor convert - --format clustal | grep -c CLUSTAL
rnaeditor check trna.sto --json | grep -c suggestions
rnaeditor cluster few.fa | grep -c 1$
rnaeditor compare realigned.sto trna.sto | grep -c SPS
rnaeditor draw trna.sto --view structure -o structure.png
"""
BUILD_MODEL = "cmbuild trna.cm trna.sto > /dev/null"
OPEN_WINDOW = """
Xvfb -displayfd 3 3> display & server=$!
trap 'kill $server $window' EXIT
until [ -s display ]; do kill -0 $server; sleep 0.1; done
export DISPLAY=:$(cat display)
rnaeditor plant-srp.sto & window=$!
timeout 60 xdotool search --sync --name plant-srp > /dev/null
"""
FIND_RESOURCES = """
from PySide6.QtGui import QGuiApplication, QIcon
from rnaeditor.ui import resources
application = QGuiApplication(["check", "-platform", "offscreen"])
assert not QIcon(str(resources.ICON)).pixmap(32).isNull()
print(resources.FOLDER)
"""


def installed(*programs: str) -> bool:
    missing = ", ".join(name for name in programs if not shutil.which(name))
    if missing and os.environ.get("CI") and sys.platform == "linux":
        sys.exit(f"CI on Linux must have {missing}.")
    if missing:
        print(f"Skipping the step that needs {missing}.")
    return not missing


def check(source: str, folder: Path, script: str, read_only: bool) -> None:
    environment, home, work = folder / "environment", folder / "home", folder / "work"
    subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    subprocess.run([environment / "bin/pip", "install", "--quiet", "--disable-pip-version-check", source], check=True)
    home.mkdir()
    variables = {"PATH": f"{environment / 'bin'}:{os.environ['PATH']}", "HOME": str(home)}

    def run(*command: str, cwd: Path = work) -> str:
        return subprocess.check_output([*AS_A_USER, *command], cwd=cwd, env=variables, text=True).strip()

    resources = Path(run("python", "-c", FIND_RESOURCES, cwd=folder))
    assert resources.is_relative_to(environment), resources
    assert (resources / "rnaeditor.desktop").is_file()
    assert (resources.parent / "py.typed").is_file()
    assert (environment / "bin/rnaeditor").is_file()
    shutil.copytree(resources / "examples", work)
    (work / "few.fa").write_text(">".join((work / "trna.fa").read_text().split(">")[:4]))
    try:
        if read_only:
            subprocess.run(["chmod", "-R", "a-w", environment, home], check=True)
            assert run("bash", "-c", f"touch {resources}/probe 2> /dev/null || echo refused") == "refused"
        # For the read-only one, there is now nowhere to cache a kernel.
        assert "SS_cons" in run("rnaeditor", "align", "few.fa", "--method", "stral")
        subprocess.run(["chmod", "-R", "u+w", home], check=True)
        run("bash", "-e", "-o", "pipefail", "-c", script)
    finally:
        subprocess.run(["chmod", "-R", "u+w", environment, home], check=True)
    print(f"rnaeditor works when installed from {source}.")


def main() -> None:
    steps = [COMMANDS]
    if installed("cmbuild"):
        steps.append(BUILD_MODEL)
    if sys.platform == "linux" and installed("Xvfb", "xdotool"):
        steps.append(OPEN_WINDOW)
    script = "\n".join(steps)
    is_clone = (ROOT / ".git").exists()
    if not is_clone:
        print("Skipping the installation from a git URL, since this is not a clone.")
    from_git = is_clone and installed("git")
    with tempfile.TemporaryDirectory() as temporary, ThreadPoolExecutor() as pool:
        # On macOS the temporary folder lies behind a link.
        scratch = Path(temporary).resolve()
        built = subprocess.run(
            [sys.executable, "-m", "build", "--outdir", scratch, ROOT], capture_output=True, text=True
        )
        if built.returncode:
            sys.exit(built.stdout + built.stderr)
        [wheel] = scratch.glob("*.whl")
        checks = [pool.submit(check, str(wheel), scratch / "wheel", script, read_only=True)]
        if from_git:
            checks.append(pool.submit(check, f"git+{ROOT.as_uri()}", scratch / "git", script, read_only=False))
        for each in checks:
            each.result()


if __name__ == "__main__":
    main()

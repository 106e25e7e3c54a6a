"""Sets rnaeditor up in `.venv` beside this file, and runs it.

python3 run.py [FILE...]        opens the window
python3 run.py align FILE ...   runs any other rnaeditor command
python3 run.py test [OPTION...] runs the tests, with these options for pytest
"""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Debian's and Ubuntu's packages, by a program or a library that each provides.
QT_PACKAGES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "fontconfig",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
TEST_PACKAGES = {"cmbuild": "infernal", "Xvfb": "xvfb", "xdotool": "xdotool", "pgrep": "procps", "git": "git"}
# Building these takes compilers and LLVM, and fails late and obscurely without them.
WHEELS_ONLY = "llvmlite,numba,ViennaRNA"


def main(arguments: list[str]) -> int:
    require_supported_python()
    testing = arguments[:1] == ["test"]
    install_system_packages(QT_PACKAGES | (TEST_PACKAGES if testing else {}))
    install_project(".[dev]" if testing else ".")
    if testing:
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=ROOT)
    try:
        return subprocess.call([PYTHON, "-m", "rnaeditor", *arguments])
    except KeyboardInterrupt:
        return 130


def require_supported_python() -> None:
    """Stops with advice where a library that we need has no wheel for this Python."""
    version = ".".join(map(str, sys.version_info[:2]))
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"rnaeditor needs Python 3.11 or later, and this is {version}.")
    # Not platform.machine(), which may name the processor even in an x64 Python that Windows emulates.
    if sysconfig.get_platform() == "win-arm64":
        sys.exit(
            "ViennaRNA, which rnaeditor needs, has no package for the ARM64 edition of Python on Windows.\n"
            "Install the x64 edition from python.org, which Windows 11 runs on ARM too, and start run.py with that."
        )
    if sys.platform == "darwin" and platform.machine() == "x86_64" and sys.version_info >= (3, 14):
        sys.exit(
            f"numba, which rnaeditor needs, has no package for Python {version} on Intel Macs.\n"
            "Start run.py with Python 3.11, 3.12 or 3.13 or, on Apple silicon, with a Python that is made for it."
        )


def install_system_packages(packages: dict[str, str]) -> None:
    """Only root can, as in a container. Anyone else is given the command."""
    if not shutil.which("apt-get"):
        return
    libraries = subprocess.run(["/sbin/ldconfig", "-p"], capture_output=True, text=True).stdout
    missing = [
        name for sign, name in packages.items() if not (sign in libraries if ".so" in sign else shutil.which(sign))
    ]
    if not missing:
        return
    command = ["apt-get", "install", "-y", "--no-install-recommends", *missing]
    if os.geteuid() == 0:
        say(f"Installing {', '.join(missing)}.")
        quiet = {"stdout": sys.stderr, "env": os.environ | {"DEBIAN_FRONTEND": "noninteractive"}}
        subprocess.call(["apt-get", "update", "-qq"], **quiet)
        if subprocess.call([*command, "-qq"], **quiet) == 0:
            return
    say(f"Some system packages are missing. To install them:\n    sudo {' '.join(command)}")


def install_project(target: str) -> None:
    """Once, and again whenever the requirements change or the checkout moves."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + f"{ROOT} {target}".encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{state[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    say(f"Setting up {ENVIRONMENT}. This takes a minute or two, once.")
    has_pip = PYTHON.exists() and subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode == 0
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT], stdout=sys.stderr):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu: sudo apt-get install python3-venv")
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary", WHEELS_ONLY]
    if subprocess.call([*install, "--editable", target], cwd=ROOT, stdout=sys.stderr):
        sys.exit(
            "The installation failed; pip's message is above. If it found no version of a package, there may be none "
            f"for this Python yet: delete {ENVIRONMENT} and start run.py with an older Python (3.11 or later)."
        )
    # pip skips this for an editable project, and a start without bytecode takes a third longer.
    subprocess.call([PYTHON, "-m", "compileall", "-q", "rnaeditor"], cwd=ROOT, stdout=sys.stderr)
    stamp.touch()


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

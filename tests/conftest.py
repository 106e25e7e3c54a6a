import os
import shutil
import sys
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":
    # There, Qt's offscreen platform does not look for the system's fonts.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


def pytest_configure(config):
    config.addinivalue_line("markers", "shared: reads the reference files; set on every test that uses that fixture")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in item.fixturenames:
            item.add_marker("shared")


@pytest.fixture(scope="session")
def shared():
    """The folder of public reference files, which is not part of the repository."""
    folder = ROOT.parent / "shared"
    # The name is a common one, so a clone may have some other folder of that name beside it.
    if not (folder / "data" / "rfam-test.sto").is_file():
        pytest.skip("the reference files are not in ../shared")
    return folder


@pytest.fixture(scope="session")
def program():
    """Finds a system program, such as cmbuild. Without it a test skips, except in CI on Linux, which has them all."""

    def find(name):
        path = shutil.which(name)
        if path is None and os.environ.get("CI") and sys.platform == "linux":
            pytest.fail(f"{name} is not installed, and CI on Linux must have it")
        return path or pytest.skip(f"{name} is not installed")

    return find

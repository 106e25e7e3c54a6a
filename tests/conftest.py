import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


def _unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and nothing may skip in CI")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder of public reference files, which is not part of the repository."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        _unavailable("the reference files in ../shared are missing")
    return folder


@pytest.fixture(scope="session")
def program():
    """Finds a system program, such as cmbuild."""

    def find(name):
        return shutil.which(name) or _unavailable(f"{name} is not installed")

    return find

"""What run.py and pip are told on each platform."""

import tomllib
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import run
from tests.conftest import ROOT


def allowed(package, version, system="linux", machine="x86_64"):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    platform = {"sys_platform": system, "platform_machine": machine}
    return all(
        version in requirement.specifier
        for requirement in map(Requirement, project["dependencies"])
        if requirement.name == package and (requirement.marker is None or requirement.marker.evaluate(platform))
    )


def test_only_intel_macs_are_held_to_the_last_numba_with_wheels_for_them():
    assert allowed("numba", "0.62.1", "darwin", "x86_64")
    assert not allowed("numba", "0.63.0", "darwin", "x86_64")
    assert allowed("numba", "0.63.0", "darwin", "arm64")
    assert allowed("numba", "0.63.0", "linux", "x86_64")


def test_the_viennarna_that_ignores_energy_tables_is_excluded():
    assert [allowed("ViennaRNA", version) for version in ("2.7.1", "2.7.2", "2.8.0")] == [True, False, True]


@pytest.fixture
def pretend(monkeypatch, tmp_path):
    """Puts run.py on another platform, and returns the list of the commands that it would run there."""

    def pretend(system, build, machine, version):
        commands = []
        python = SimpleNamespace(**vars(run.sys) | {"platform": system, "version_info": (*version, 0)})
        monkeypatch.setattr(run, "sys", python)
        monkeypatch.setattr(run, "sysconfig", SimpleNamespace(get_platform=lambda: build))
        monkeypatch.setattr(run, "platform", SimpleNamespace(machine=lambda: machine))
        monkeypatch.setattr(run, "shutil", SimpleNamespace(which=lambda _name: None))
        monkeypatch.setattr(run, "subprocess", SimpleNamespace(call=lambda words, **_: commands.append(words) or 0))
        monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
        monkeypatch.setattr(run, "PYTHON", tmp_path / "python")
        return commands

    return pretend


@pytest.mark.parametrize(
    ("platform", "advice"),
    [
        (("win32", "win-arm64", "ARM64", (3, 12)), "Install the x64 edition"),
        (("darwin", "macosx-10.15-universal2", "x86_64", (3, 14)), "no package for Python 3.14 on Intel Macs"),
        (("linux", "linux-x86_64", "x86_64", (3, 10)), "3.11 or later, and this is 3.10"),
    ],
)
def test_a_python_without_wheels_gets_advice_before_anything_is_installed(pretend, platform, advice):
    commands = pretend(*platform)
    with pytest.raises(SystemExit, match=advice):
        run.main([])
    assert commands == []


@pytest.mark.parametrize(
    "platform",
    [
        ("win32", "win-amd64", "ARM64", (3, 12)),
        ("darwin", "macosx-10.13-universal2", "x86_64", (3, 13)),
        ("darwin", "macosx-10.15-universal2", "arm64", (3, 14)),
    ],
)
def test_any_other_is_set_up_without_building_the_compiled_libraries(pretend, platform):
    commands = pretend(*platform)
    assert run.main(["a.fa"]) == 0
    [install] = [command for command in commands if "pip" in command]
    assert set(install[install.index("--only-binary") + 1].split(",")) >= {"llvmlite", "numba", "ViennaRNA"}
    assert commands[-1][1:] == ["-m", "rnaeditor", "a.fa"]

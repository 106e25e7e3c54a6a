import pytest

from tests.engine.search.genomes import SHORTEST_CALIBRATION


@pytest.fixture(scope="session")
def shared_models(tmp_path_factory):
    return tmp_path_factory.mktemp("models")


@pytest.fixture(autouse=True)
def _own_models(shared_models, monkeypatch):
    """The tests share their calibrated models, and leave the user's alone."""
    monkeypatch.setenv("RNAEDITOR_HOME", str(shared_models))


@pytest.fixture
def infernal(program):
    """The arguments of a search with the real Infernal."""
    program("cmsearch")
    return {"engine": "infernal", "calibration": SHORTEST_CALIBRATION}


@pytest.fixture(params=["hmmer", "infernal"])
def engine(request):
    return request.getfixturevalue("infernal") if request.param == "infernal" else {"engine": "hmmer"}

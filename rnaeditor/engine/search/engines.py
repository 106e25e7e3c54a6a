"""The table of search engines, and the choice between them. Importing it loads neither."""

from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.search import infernal
from rnaeditor.engine.search.query import Model, Query
from rnaeditor.model.errors import RnaEditorError

INFERNAL, HMMER = "infernal", "hmmer"
ENGINES = {INFERNAL: "Infernal", HMMER: "HMMER"}
DEFAULT_EVALUE = 0.01
# In megabases of random sequence. The full one is Infernal's own default, and takes eight times as long.
QUICK_CALIBRATION, FULL_CALIBRATION = 0.2, 1.6
CALIBRATION_LIMITS = (0.01, 160)
HOW_TO_INSTALL = (
    "To install Infernal, run 'sudo apt install infernal' on Debian or Ubuntu, or 'conda install -c bioconda infernal' "
    "on Linux or macOS. On Windows it runs only under WSL."
)


def default_engine() -> str:
    return HMMER if infernal.missing_programs() else INFERNAL


def chosen_engine(name: str | None) -> str:
    """The engine of this name if it can be used, or the best that can if there is no name."""
    if name is None:
        return default_engine()
    if not isinstance(name, str) or name.lower() not in ENGINES:
        raise RnaEditorError(f"There is no engine {name!r}; choose one of {', '.join(ENGINES)}.")
    if name.lower() == INFERNAL and (missing := infernal.missing_programs()):
        raise RnaEditorError(f"Infernal is not installed: {missing[0]} is not on the PATH. {HOW_TO_INSTALL}")
    return name.lower()


def advice(engine: str, has_pairs: bool) -> str:
    """How a search could find more than this one, if it could."""
    if engine == HMMER:
        better = "HMMER compares sequences alone. Infernal uses the structure too, and finds more distant members."
        return f"{better} {HOW_TO_INSTALL}" if infernal.missing_programs() else better
    if not has_pairs:
        return "There is no consensus structure, so only sequences are compared. Predict one to find more members."
    return ""


def must_calibrate(engine: str, query: Query, calibration: float) -> bool:
    return engine == INFERNAL and not infernal.is_calibrated(query, calibration)


def build_model(engine: str, query: Query, calibration: float, task: Task) -> Model:
    if engine == INFERNAL:
        return infernal.InfernalModel(query, calibration, task)
    try:
        from rnaeditor.engine.search.hmmer import HmmerModel
    except ImportError as failure:
        raise RnaEditorError(f"pyhmmer, which searches, cannot be loaded ({failure}). Install it again.") from failure
    return HmmerModel(query, task)

"""The way from a worker to the engine. The window starts without it."""

from types import ModuleType

from rnaeditor.engine.methods import DEFAULT_METHOD
from rnaeditor.engine.task import Task
from rnaeditor.engine.warmup import warm_up


def loaded_engine(task: Task, method: str = DEFAULT_METHOD) -> ModuleType:
    """The module `api.aligning`, once the kernels are compiled: compiling them here would stall the GUI thread."""
    from rnaeditor.api import aligning

    warm_up(task, method)
    return aligning

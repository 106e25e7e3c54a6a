"""The way from a worker to the engine and to pyqtgraph. The window starts without them."""

from importlib import import_module
from types import ModuleType

from rnaeditor.api import aligning
from rnaeditor.engine.methods import DEFAULT_METHOD
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.ui.right_of_way import giving_way_at_each_call


def loaded_engine(task: Task, method: str = DEFAULT_METHOD) -> ModuleType:
    """The module `api.aligning`, once the kernels are compiled: compiling them here would stall the GUI thread."""
    with giving_way_at_each_call():
        warm_up(task, method)
    return aligning


def load_plotting(task: Task) -> None:
    with giving_way_at_each_call():
        import_module("rnaeditor.ui.panels.dotplot.view")

"""What the Parameters panel is set to. Every job, analysis and figure of the window is given this one value."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from rnaeditor.engine.methods import DEFAULT_METHOD, METHODS
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.settings import Parameters, Settings


@dataclass(frozen=True)
class EngineSettings:
    method: str = DEFAULT_METHOD
    # Only those that differ from the method's defaults.
    values: Mapping[str, Any] = field(default_factory=dict)
    # How selected rows are realigned: a `mode` of `realign`.
    mode: str = "group"
    # Whether a predicted structure may have them.
    pseudoknots: bool = True

    @cached_property
    def parameters(self) -> Parameters:
        return METHODS[self.method].configured(dict(self.values))

    @cached_property
    def folding(self) -> Settings:
        return self.parameters.settings

    @property
    def threshold(self) -> float:
        return self.parameters.consensus_threshold

    def method_arguments(self, task: Task) -> dict[str, Any]:
        """The keyword arguments of `align`, `realign` and `add`."""
        return {"method": self.method, "progress": task.report, "cancel": task.cancel, **self.values}

    def folding_arguments(self, task: Task) -> dict[str, Any]:
        """The keyword arguments of `fold`, `confidence` and `check`."""
        return {"progress": task.report, "cancel": task.cancel, **self.folding.keywords}

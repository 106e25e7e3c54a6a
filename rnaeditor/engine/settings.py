"""Settings as data: the panel, the command-line flags, validation and the provenance line all derive from them."""

import math
from dataclasses import dataclass, field, fields, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.errors import RnaEditorError

DEFAULT_THRESHOLD = 0.3


@dataclass(frozen=True)
class Description:
    """One parameter. Its type is that of its default: bool, int, float, or str with `choices`."""

    default: Any
    label: str
    help: str
    low: float = 0
    high: float = math.inf
    step: float = 1
    choices: tuple[str, ...] = ()
    # The panel shows it only on request.
    rare: bool = False

    @property
    def limits(self) -> str:
        """The values that it may take, and its default, in words."""
        if isinstance(self.default, bool):
            return f"default: {'on' if self.default else 'off'}"
        if self.choices:
            return f"{', '.join(self.choices)}; default: {self.default}"
        return f"{self.low:g} to {self.high:g}; default: {self.default:g}"

    def check(self, name: str, value: Any) -> None:
        if self.choices:
            expected, valid = "one of " + ", ".join(self.choices), isinstance(value, str) and value in self.choices
        elif isinstance(self.default, bool):
            expected, valid = "true or false", isinstance(value, bool | np.bool_)
        else:
            whole = isinstance(self.default, int)
            expected = f"a {'whole ' * whole}number from {self.low:g} to {self.high:g}"
            valid = isinstance(value, Integral if whole else Real) and self.low <= float(value) <= self.high
        if not valid:
            raise RnaEditorError(f"The parameter {name} must be {expected}, not {value!r}.")


def parameter(default: Any, label: str, help: str, **limits: Any) -> Any:
    """A field of a `Parameters` dataclass; `limits` are the further fields of `Description`."""
    return field(default=default, metadata={"description": Description(default, label, help, **limits)})


@dataclass(frozen=True)
class Settings:
    """What every computation obeys. One value goes from the public function down to the fold, and is never rebuilt."""

    temperature: float = parameter(37.0, "Temperature (°C)", "The temperature at which sequences fold.", high=100)
    max_span: int = parameter(
        0,
        "Widest pair",
        "The greatest distance between paired bases. "
        "0 means no limit, except that a row's own fold uses 150 above 500 nt, and 600 with probing data.",
        high=20_000,
        step=50,
        rare=True,
    )
    max_memory: float = parameter(
        4.0,
        "Memory cap (GB)",
        "A job that would need more is refused before it starts.",
        low=0.01,
        high=1024,
        rare=True,
    )

    def __post_init__(self) -> None:
        for name, description in describe(type(self)).items():
            description.check(name, getattr(self, name))

    @property
    def keywords(self) -> dict[str, Any]:
        """These three, as the public functions take them."""
        return {item.name: getattr(self, item.name) for item in fields(Settings)}

    def require_memory(self, needed_bytes: float, advice: str) -> None:
        """Refuses work that is over the cap. `advice` begins the sentence that says what to do instead."""
        if needed_bytes > self.max_memory * 1e9:
            raise RnaEditorError(
                f"This would need about {needed_bytes / 1e9:.2g} GB of memory, over the cap of {self.max_memory:g} GB. "
                f"{advice}, or raise the memory cap (--max-memory)."
            )

    def within_memory(self, task: Task, bytes_per_worker: float, advice: str) -> Task:
        """The task with no more workers than the cap has room for. It is an error if that is none."""
        self.require_memory(bytes_per_worker, advice)
        return replace(task, workers=min(task.workers, int(self.max_memory * 1e9 / max(bytes_per_worker, 1))))


@dataclass(frozen=True)
class Parameters(Settings):
    """The settings with a method's own parameters, which its subclass adds."""

    @property
    def settings(self) -> Settings:
        """Without the method's own, for telling whether a fold or an analysis is still current."""
        return Settings(**self.keywords)

    @property
    def consensus_threshold(self) -> float:
        """Not every method lets the user choose it."""
        return max(getattr(self, "threshold", DEFAULT_THRESHOLD), THRESHOLD.low)

    @property
    def refinement_passes(self) -> int:
        return getattr(self, "refinement", 0)


def describe(parameters: type[Settings]) -> dict[str, Description]:
    """By field name: the method's own parameters first, then those that all methods have."""
    common = {item.name for item in fields(Settings)}
    ordered = sorted(fields(parameters), key=lambda item: item.name in common)
    return {item.name: item.metadata["description"] for item in ordered}


THRESHOLD = Description(
    DEFAULT_THRESHOLD,
    "Consensus threshold",
    "The probability that a pair needs to enter the consensus structure. Lower gives more pairs.",
    low=0.01,
    high=0.99,
    step=0.05,
)


def threshold_parameter() -> Any:
    """For the methods that take their structure from `consensus.py`."""
    return field(default=THRESHOLD.default, metadata={"description": THRESHOLD})

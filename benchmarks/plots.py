"""The two plots of docs/benchmarks.md."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#888888")
_IDENTITY_BINS = np.array([0, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 1.01])


def accuracy_by_identity(curves: dict[str, np.ndarray], path: Path) -> None:
    """Each curve is [case, (identity, SPS)]."""
    figure, axes = _figure(6.4, "mean identity of the case, %", "SPS")
    for number, (name, cases) in enumerate(curves.items()):
        bins = np.digitize(cases[:, 0], _IDENTITY_BINS)
        means = np.array([cases[bins == each].mean(axis=0) for each in np.unique(bins)])
        style = {"linewidth": 1.3 if number else 2.6, "color": _COLOURS[number], "zorder": 9 - number}
        axes.plot(100 * means[:, 0], means[:, 1], marker="osD^v"[number], markersize=4, label=name, **style)
    axes.legend(frameon=False)
    figure.savefig(path)


def calibration(points: np.ndarray, path: Path) -> None:
    """`points` is [level, (predicted, observed, residues)]."""
    figure, axes = _figure(4, "predicted accuracy", "observed accuracy")
    axes.plot([0, 1], [0, 1], color=_COLOURS[-1], linewidth=1, linestyle="--")
    axes.plot(points[:, 0], points[:, 1], marker="o", color=_COLOURS[0])
    figure.savefig(path)


def _figure(width: float, across: str, up: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, 4), dpi=110, layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": across, "ylabel": up})
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    return figure, axes

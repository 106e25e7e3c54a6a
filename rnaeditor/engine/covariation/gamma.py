"""The gamma distribution, of which chi-squared is a case.

SciPy has these, but numba imports its linear algebra wherever it is installed, which would slow every command.
"""

import math

import numpy as np
from numpy.typing import NDArray

_PRECISION = 1e-12


def log_survival(shape: float, x: float) -> float:
    """ln P(X >= x) at scale 1: by the power series of the lower part, or the continued fraction of the upper."""
    if x <= 0:
        return 0.0
    log_factor = shape * math.log(x) - x - math.lgamma(shape)
    if x < shape + 1:
        term = total = 1 / shape
        step = 0
        while term > total * _PRECISION:
            step += 1
            term *= x / (shape + step)
            total += term
        return math.log1p(-total * math.exp(log_factor))
    # Legendre's fraction converges in about as many steps as the root of the shape; it is summed from its far end.
    rest = 0.0
    for step in range(40 + int(4 * math.sqrt(shape)), 0, -1):
        rest = step * (shape - step) / (x + 2 * step + 1 - shape + rest)
    return log_factor - math.log(x + 1 - shape + rest)


def inverse_survival(shape: float, log_p: float) -> float:
    """The x with this `log_survival`, by Newton's method kept inside a bracket."""
    if log_p >= 0:
        return 0.0
    low, high = 0.0, 2 * (shape - log_p) + 1
    x = shape - log_p
    for _ in range(100):
        found = log_survival(shape, x)
        if abs(found - log_p) <= -1e-9 * log_p:
            break
        low, high = (x, high) if found > log_p else (low, x)
        hazard = math.exp((shape - 1) * math.log(x) - x - math.lgamma(shape) - found)
        x = x + (found - log_p) / hazard if hazard else high
        if not low < x < high:
            x = (low + high) / 2
    return x


def fitted(values: NDArray[np.floating]) -> tuple[float, float]:
    """Shape and scale for positive values. Minka's closed form is within 1.5% of the likeliest shape."""
    mean = float(values.mean(dtype=np.float64))
    spread = max(math.log(mean) - float(np.log(values, dtype=np.float64).mean()), 1e-6)
    shape = (3 - spread + math.sqrt((spread - 3) ** 2 + 24 * spread)) / (12 * spread)
    return shape, mean / shape

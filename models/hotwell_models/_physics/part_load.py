"""The factor on a rated efficiency at part load. Load is output divided by size (Fuentes-Cortés et al., eq. 13)."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import polynomial

from hotwell_models._arrays import Array


def polynomial_factor(load: Array, coefficients: Sequence[float]) -> Array:
    """From coefficients in rising powers of the load (the form of Fuentes-Cortés et al., eq. 15)."""
    return np.asarray(polynomial.polyval(load, coefficients), dtype=np.float64)


def tabulated_factor(load: Array, loads: Sequence[float], factors: Sequence[float]) -> Array:
    """From points joined by straight lines."""
    return np.asarray(np.interp(load, loads, factors), dtype=np.float64)


def turning_loads(coefficients: Sequence[float]) -> Array:
    """Loads that include every one where the polynomial's slope is zero."""
    largest = max(map(abs, coefficients)) or 1.0
    slope = polynomial.polytrim(polynomial.polyder(np.array(coefficients) / largest), tol=1e-14)
    # Rounding can make a double root complex, so the real part of every root is kept.
    return np.asarray(np.real(polynomial.polyroots(slope)), dtype=np.float64)

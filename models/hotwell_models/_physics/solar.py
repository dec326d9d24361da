"""Solar thermal collectors."""

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._physics.numbers import Number


def collector_yield_kw_per_m2(
    irradiance_w_per_m2: Array, air_c: Number, supply_c: float, optical_efficiency: float, loss_w_per_m2_k: float
) -> Array:
    """The most heat that a collector gives (Fuentes-Cortés et al., eqs. 17 to 19); never less than none."""
    return np.maximum(0.0, optical_efficiency * irradiance_w_per_m2 - loss_w_per_m2_k * (supply_c - air_c)) / 1000

"""Heat pumps."""

import numpy as np

from hotwell_models._physics.numbers import Number

ZERO_C_IN_K = 273.15


def carnot_cop(sink_c: Number, source_c: Number, quality: float, min_lift_k: float) -> Number:
    """Heating COP as a share `quality` of the Carnot limit; the least lift keeps it finite."""
    lift_k = np.maximum(sink_c - source_c, min_lift_k)
    return quality * (sink_c + ZERO_C_IN_K) / lift_k

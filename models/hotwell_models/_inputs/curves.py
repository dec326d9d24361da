"""A study's part-load curve, whichever of its two forms it has."""

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._physics.part_load import polynomial_factor, tabulated_factor, turning_loads
from hotwell_proto.v1 import study_pb2


def part_load_factor(curve: study_pb2.PartLoadCurve, load: Array) -> Array:
    if curve.table:
        return tabulated_factor(load, [point.load for point in curve.table], [point.factor for point in curve.table])
    return polynomial_factor(load, list(curve.polynomial) or [1.0])


def extreme_loads(curve: study_pb2.PartLoadCurve, min_load: float) -> Array:
    """Loads from `min_load` to 1 among which the factor has its least and its greatest value."""
    inner = [point.load for point in curve.table] or turning_loads(list(curve.polynomial) or [1.0]).tolist()
    return np.array([min_load, 1.0, *(load for load in inner if min_load < load < 1)])

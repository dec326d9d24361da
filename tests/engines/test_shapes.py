"""Every line of every envelope, against the function on a dense grid."""

import numpy as np
import pytest

from hotwell_models._equipment.heat_pump import InverseCop
from hotwell_models._plant.linear import Interval
from hotwell_models._plant.part_load import part_load_shape
from hotwell_models._plant.shapes import Power, Reciprocal, Square
from hotwell_proto.v1.study_pb2 import CarnotCop, PartLoadCurve

STEPS = 12
TABLE = [{"load": load, "factor": factor} for load, factor in [(0, 0.3), (0.4, 0.9), (0.6, 0.6), (0.8, 1), (1, 0.8)]]
CARNOT = CarnotCop(quality=0.45, min_lift_k=5)
SHAPES = {
    "root": (Power(0.6), 0, 200),
    "power": (Power(1.5), 0, 200),
    "square": (Square((0.2, 0.9)), -25, 25),
    "reciprocal": (Reciprocal(np.linspace(21, 80, STEPS)), 0, 20),
    "cop": (InverseCop(CARNOT, 55, np.linspace(-30, 45, STEPS)), 0, 25),
    "capped cop": (InverseCop(CARNOT, 55, np.linspace(30, 90, STEPS)), 0, 25),
    "parabola": (part_load_shape(PartLoadCurve(polynomial=[0.1904, 2.4, -1.59]), 0), 0, 1),
    "table": (part_load_shape(PartLoadCurve(table=TABLE), 0.1), 0.1, 1),
}


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("seed", range(3))
def test_lines_enclose_the_function_and_touch_it(name, seed):
    (shape, least, most), rng = SHAPES[name], np.random.default_rng(seed)
    low, high = np.sort(rng.uniform(least, most, (2, STEPS)), axis=0)
    low[0], high[0], high[1] = least, most, low[1]
    x = np.linspace(low, high, 30_011)
    values = shape(x)
    size = np.abs(values).max()
    envelope = shape.envelope(Interval(low, high), [rng.uniform(least, most, STEPS)])
    for sign, lines in ((1, envelope.below), (-1, envelope.above)):
        assert lines
        for slope, intercept in lines:
            room = (sign * (values - intercept - slope * x)).min(axis=0)
            assert room.min() >= -1e-12 * size
            assert room.max() <= 1e-3 * size
    span = shape.over(Interval(low, high))
    assert (span.low <= values + 1e-12 * size).all()
    assert (values <= span.high + 1e-12 * size).all()


def test_table_is_joined_by_straight_lines():
    shape = part_load_shape(PartLoadCurve(table=TABLE), 0.1)
    assert shape.factor(np.array([0.1, 0.4, 0.5, 0.9, 1])) == pytest.approx([0.45, 0.9, 0.75, 0.9, 0.8])

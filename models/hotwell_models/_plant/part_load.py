"""A machine's input per unit of size as a function of its load, enclosed by its convex hull."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import isotonic_regression

from hotwell_models._arrays import Array, Mask
from hotwell_models._plant.expressions import Expr
from hotwell_models._plant.linear import Interval
from hotwell_models._plant.shapes import Envelope, Line, Shape
from hotwell_proto.v1 import study_pb2

_GRID_CELLS = 20_000
_LINES_PER_SIDE = 8


class _Hull(NamedTuple):
    """A convex function under the curve, or a concave one over it, as one line per cell of a grid."""

    cell_starts: Array
    slopes: Array
    intercepts: Array

    def line_at(self, load: Array) -> Line:
        cell = np.maximum(np.searchsorted(self.cell_starts, load, side="right") - 1, 0)
        return Line(self.slopes[cell], self.intercepts[cell])

    def spread(self) -> Array:
        """Loads whose lines follow the hull best: closer together where it bends more."""
        bends = np.concatenate([[0.0], np.cumsum(np.sqrt(np.abs(np.diff(self.slopes))))])
        cells = np.searchsorted(bends, np.linspace(0, bends[-1], _LINES_PER_SIDE))
        return self.cell_starts[np.minimum(cells, len(bends) - 1)]


class PartLoad(Shape):
    """`load / factor(load)`, the factor being a polynomial plus `weight · |load − kink|` for each kink."""

    def __init__(self, coefficients: Sequence[float], bends: Sequence[tuple[float, float]], least_load: float) -> None:
        self.coefficients, self.bends = coefficients, bends
        self.kinks = tuple(kink for kink, _ in bends)
        self._curvature = self._largest_curvature(least_load)
        self._hulls = lru_cache(maxsize=256)(self._hulls_between)

    def factor(self, load: Expr) -> Expr:
        """The efficiency at this load divided by the rated one."""
        powers = sum(c * load**k for k, c in enumerate(self.coefficients) if k and c)
        return self.coefficients[0] + powers + sum(weight * abs(load - kink) for kink, weight in self.bends)

    def formula(self, x: Expr, *data: Expr) -> Expr:
        return x / self.factor(x)

    def envelope(self, span: Interval, near: Sequence[Array]) -> Envelope:
        # lines[side, line, slope or intercept, step]
        lines = np.empty((2, _LINES_PER_SIDE + len(near), 2, len(span.low)))
        for steps, hulls in self._hulls_by_step(span):
            for side, hull in enumerate(hulls):
                loads = [*(np.array([load]) for load in hull.spread()), *(x[steps] for x in near)]
                for index, load in enumerate(loads):
                    lines[side, index][:, steps] = hull.line_at(load)
        below, above = (_distinct([Line(*line) for line in side]) for side in lines)
        return Envelope(below, above)

    def over(self, span: Interval) -> Interval:
        low, high = np.empty_like(span.low), np.empty_like(span.low)
        for steps, (under, over) in self._hulls_by_step(span):
            loads = np.append(under.cell_starts, span.high[steps][0])
            lower, upper = under.line_at(loads), over.line_at(loads)
            low[steps] = max((lower.intercept + lower.slope * loads).min(), 0.0)
            high[steps] = (upper.intercept + upper.slope * loads).max()
        return Interval(low, high)

    def _hulls_by_step(self, span: Interval) -> list[tuple[Mask, tuple[_Hull, _Hull]]]:
        distinct, group = np.unique(span.low + 1j * span.high, return_inverse=True)
        return [(group == index, self._hulls(ends.real, ends.imag)) for index, ends in enumerate(distinct)]

    def _hulls_between(self, low: float, high: float) -> tuple[_Hull, _Hull]:
        if high - low < 1e-9:
            ends = self(np.array([low, high]))
            return _Hull(np.array([low]), np.zeros(1), ends[[ends.argmin()]]), _Hull(
                np.array([low]), np.zeros(1), ends[[ends.argmax()]]
            )
        cells = max(int(_GRID_CELLS * (high - low)), 16)
        edges = [low, *(kink for kink, _ in self.bends if low + 1e-10 < kink < high - 1e-10), high]
        pieces = [
            np.linspace(start, end, int(cells * (end - start) / (high - low)) + 1, endpoint=False)
            for start, end in pairwise(edges)
        ]
        loads = np.append(np.concatenate(pieces), high)
        values, widths = self(loads), np.diff(loads)
        # Within a cell the curve is smooth, so it strays from its chord by at most curvature · width² / 8.
        margin = self._curvature * widths.max() ** 2 / 8 + 1e-10

        def hull(convex: bool) -> _Hull:
            # The monotone fit of the chords' slopes gives the slopes of the points' convex (or concave) hull.
            slopes = isotonic_regression(np.diff(values) / widths, weights=widths, increasing=convex).x
            heights = values[0] + np.cumsum(slopes * widths) - slopes * widths
            return _Hull(loads[:-1], slopes, heights - slopes * loads[:-1] + (-margin if convex else margin))

        return hull(True), hull(False)

    def _largest_curvature(self, least_load: float) -> float:
        """A bound on the second derivative of `p / e`, which is `-(2e' + p·e'') / e² + 2p·e'² / e³`."""
        polynomial = Polynomial(self.coefficients)

        def extremes(function: Polynomial, *more: float) -> Array:
            return np.array([least_load, 1.0, *function.deriv().roots().real, *more]).clip(least_load, 1.0)

        first, second = (np.abs(d(extremes(d))).max() for d in (polynomial.deriv(1), polynomial.deriv(2)))
        first += sum(abs(weight) for _, weight in self.bends)
        least = np.min(self.factor(extremes(polynomial, *(kink for kink, _ in self.bends))))
        return float((2 * first + second) / least**2 + 2 * first**2 / least**3)


def part_load_shape(curve: study_pb2.PartLoadCurve, least_load: float) -> PartLoad | None:
    """The shape of a study's curve; None if the efficiency is the rated one at every load."""
    if curve.table:
        points = tuple((point.load, point.factor) for point in curve.table)
        return _shape(*_table_as_kinks(points, least_load), least_load)
    return _shape(tuple(curve.polynomial), (), least_load) if curve.polynomial != [1.0] else None


@lru_cache(maxsize=64)
def _shape(coefficients: tuple[float, ...], bends: tuple[tuple[float, float], ...], least_load: float) -> PartLoad:
    return PartLoad(coefficients, bends, least_load)


def _table_as_kinks(
    points: tuple[tuple[float, float], ...], least_load: float
) -> tuple[tuple[float, ...], tuple[tuple[float, float], ...]]:
    loads, factors = np.array(points).T
    edges = np.array([least_load, *(load for load in loads if least_load < load < 1), 1.0])
    values = np.interp(edges, loads, factors)
    if least_load == 1:
        return (float(values[0]),), ()
    slopes = np.diff(values) / np.diff(edges)
    # Each |load - kink| turns the slope by twice its weight.
    bends = tuple(
        (float(kink), float(turn / 2)) for kink, turn in zip(edges[1:-1], np.diff(slopes), strict=True) if turn
    )
    slope = float(slopes[0] + slopes[-1]) / 2
    constant = values[0] - slope * least_load - sum(weight * (kink - least_load) for kink, weight in bends)
    return (float(constant), slope), bends


def _distinct(lines: list[Line]) -> list[Line]:
    kept: list[Line] = []
    for line in lines:
        if not any(np.array_equal(line.slope, other.slope) for other in kept):
            kept.append(line)
    return kept

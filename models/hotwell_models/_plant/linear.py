"""Linear expressions over all steps at once, and the boxes and points that they are evaluated on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._physics.numbers import Number


class Key(NamedTuple):
    """A variable as seen from one step."""

    name: str
    lag: int = 0


class Interval(NamedTuple):
    """Bounds, one pair per step; of length 1 for a design variable."""

    low: Array
    high: Array

    def times(self, other: "Interval") -> "Interval":
        """The range of a product."""
        corners = np.broadcast_arrays(*(scaled(a, b) for a in self for b in other))
        return Interval(np.min(corners, axis=0), np.max(corners, axis=0))


Point = dict[str, Array]
"""A value for each variable: one per step, or an array of length 1 for a design variable."""
Box = dict[str, Interval]


def scaled(factor: Number, values: Array) -> Array:
    """A product in which 0 times infinity is 0."""
    with np.errstate(invalid="ignore"):
        product = factor * values
    return np.where(np.isnan(product), 0.0, product)


def lagged(values: Array, lag: int) -> Array:
    """The values `lag` steps earlier, round the cycle."""
    return np.roll(values, lag) if lag else values


@dataclass(frozen=True)
class Linear:
    """`constant + Σ coefficient · variable`, where each number may differ from step to step."""

    terms: Mapping[Key, Number] = field(default_factory=dict)
    constant: Number = 0.0

    @staticmethod
    def of(name: str) -> "Linear":
        """One variable."""
        return Linear({Key(name): 1.0})

    @staticmethod
    def combine(parts: Iterable[tuple[Number, "Linear"]], constant: Number = 0.0) -> "Linear":
        """`constant + Σ weight · part`."""
        terms: dict[Key, Number] = {}
        for weight, part in parts:
            constant = constant + weight * part.constant
            for key, coefficient in part.terms.items():
                terms[key] = terms.get(key, 0.0) + weight * coefficient
        return Linear(terms, constant)

    def delayed(self, lag: int) -> "Linear":
        """The same expression `lag` steps earlier."""

        def earlier(number: Number) -> Number:
            return lagged(np.atleast_1d(number), lag)

        terms = {Key(key.name, key.lag + lag): earlier(value) for key, value in self.terms.items()}
        return Linear(terms, earlier(self.constant))

    def at(self, point: Mapping[str, Array]) -> Array:
        """Its value at a point."""
        total = np.atleast_1d(np.asarray(self.constant, dtype=float))
        for key, coefficient in self.terms.items():
            total = total + coefficient * lagged(point[key.name], key.lag)
        return total

    def over(self, box: Mapping[str, Interval]) -> Interval:
        """Its range over a box."""
        low = high = np.atleast_1d(np.asarray(self.constant, dtype=float))
        for key in self.terms:
            part = self.term_over(key, box)
            low, high = low + part.low, high + part.high
        return Interval(low, high)

    def term_over(self, key: Key, box: Mapping[str, Interval]) -> Interval:
        """The range of one of its terms over a box."""
        one, other = (scaled(self.terms[key], lagged(side, key.lag)) for side in box[key.name])
        return Interval(np.minimum(one, other), np.maximum(one, other))

"""A local minimum of the true equations, by whichever of two methods suits the horizon."""

import time

import numpy as np

from hotwell_models._engines.ipopt import solve_by_ipopt
from hotwell_models._engines.smooth import SmoothProblem
from hotwell_models._engines.sqp import solve_by_sqp
from hotwell_models._plant.linear import Point

_MOST_STEPS_FOR_IPOPT_FIRST = 400


def solve_locally(problem: SmoothProblem, start: Point, gap: float, seconds: float) -> Point | None:
    """Each method is the other's fallback. None if both fail."""
    deadline = time.monotonic() + seconds
    x = np.clip(problem.vector(start), problem.low, problem.high)
    if not problem.count:
        return problem.point(x)
    methods = [
        lambda left: solve_by_ipopt(problem, x, left),
        lambda left: solve_by_sqp(problem, x, float(np.clip(gap / 200, 1e-7, 1e-4)), left),
    ]
    for method in methods if problem.step.steps <= _MOST_STEPS_FOR_IPOPT_FIRST else reversed(methods):
        if (left := deadline - time.monotonic()) > 0 and (solution := method(left)) is not None:
            return problem.point(solution)
    return None

"""The figures at the top of a saved summary. A bound cannot be replayed, but it must agree with the design."""

import math

from hotwell_models._design import Design
from hotwell_models._verify.rules import BrokenRule, tolerance


def check_headline(design: Design) -> None:
    """`objective` is the value of what was minimised, `bound` is not above it, and `gap` follows from the two."""
    objective, bound, gap = (design.headline.get(key) for key in ("objective", "bound", "gap"))
    if objective is None:
        return
    value = design.objectives.get(design.minimized, objective)
    if not abs(objective - value) <= tolerance(abs(value)):
        raise BrokenRule("summary.objective", f"it is given as {objective}, but {design.minimized} is {value}")
    if bound is None:
        return
    if not bound <= objective + tolerance(abs(objective)):
        raise BrokenRule("summary.bound", f"the bound {bound} is above the design's own value, {objective}")
    if (
        gap is not None
        and not math.isclose(gap * abs(objective), objective - bound, rel_tol=1e-5, abs_tol=2e-6)
        and objective
    ):
        raise BrokenRule(
            "summary.gap", f"a gap of {gap} does not follow from the value {objective} and the bound {bound}"
        )

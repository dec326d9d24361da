"""Turns a point that is nearly a design into a verified one. Nothing here affects a bound."""

import math
from collections.abc import Mapping

import numpy as np

from hotwell_models._engines.ledger import Ledger
from hotwell_models._engines.local import solve_locally
from hotwell_models._engines.lp import solve_lp
from hotwell_models._engines.program import LinearProgram
from hotwell_models._engines.propagation import propagate
from hotwell_models._engines.relaxation import pair_rows, relax
from hotwell_models._engines.schedules import promising_schedules
from hotwell_models._engines.smooth import SmoothProblem
from hotwell_models._plant.linear import Box, Interval, Key, Linear, Point
from hotwell_models._plant.plant import Choice, Plant
from hotwell_models._plant.step import Step
from hotwell_models._plant.terms import Curve, ExclusivePair, Role

# Shares of a variable's scale.
UNUSED_SIZE = 1e-3
_LEAST_SIZE = 1e-5
_NOISE_LEVELS = (1e-7, 1e-9, 0.0)
_MOST_FLIPS = 3
_ZERO = Interval(np.zeros(1), np.zeros(1))

Limits = Mapping[str, Interval]


def rounded_choice(plant: Plant, point: Point, unused: float = UNUSED_SIZE) -> Choice:
    """Decide all that is undecided: build what the point uses, and of a group the member that it uses most."""
    use = {name: usage(plant, name, point) for name in plant.built}
    choice = {name: share > unused for name, share in use.items()} | plant.choice
    for group in plant.case.study.groups:
        members = sorted(
            (name for name in group.at_most_one if choice[name]), key=lambda name: -use.get(name, math.inf)
        )
        choice |= dict.fromkeys(members[1:], False)
    return choice


def usage(plant: Plant, name: str, point: Point) -> float:
    """How much an undecided piece of equipment is used: its size or a flow through it, as a share of a typical one."""
    step, built = plant.step, plant.step.name_of(plant.built[name])
    gated = [gate.flow for gate in step.gates if gate.built == built]
    return max(
        float(body.at(point).max()) / (step.scale_of(body) or 1.0) for body in (step.linear(plant.sizes[name]), *gated)
    )


def polish(ledger: Ledger, choice: Choice, start: Point) -> bool:
    """Look for a design near `start` with every choice made. Returns whether one passed the verifier."""
    plant = ledger.plant(choice)
    if not plant.step.switches:
        return _polish_within(ledger, plant, {}, start)
    found = False
    for schedule in promising_schedules(ledger, plant, plant.step.adopt(start)):
        # After a success, only running throughout is still tried: being allowed to stop must never cost more.
        if not found or (schedule.always_on and schedule.bound < ledger.value):
            found |= _polish_within(ledger, plant, schedule.limits, schedule.point)
    return found


def _polish_within(ledger: Ledger, plant: Plant, limits: Box, start: Point) -> bool:
    step, choice = plant.step, plant.choice
    # Ipopt cannot follow a root to 0, so a size under one that starts at 0 is tried there first.
    absent = {
        name: _ZERO
        for name in _steep_at_zero(step) & start.keys() - _optional_sizes(plant)
        if step.variables[name].bounds.low[0] == 0 and start[name][0] <= _LEAST_SIZE * step.variables[name].scale
    }
    attempts = [limits | absent, limits] if absent else [limits]
    return any(_Polish(ledger, choice, attempt).run(start) for attempt in attempts)


def deliver(ledger: Ledger, choice: Choice, point: Point) -> bool:
    """Offer a point that another solver found, cleared of its noise. Returns whether it passed the verifier."""
    states = {switch.running: point[switch.running] for switch in ledger.plant(choice).step.switches}
    return _Polish(ledger, choice, {name: Interval(on, on) for name, on in states.items()}).deliver(point)


class _Polish:
    def __init__(self, ledger: Ledger, choice: Choice, limits: Limits) -> None:
        self.ledger, self.plant = ledger, ledger.plant(choice)
        self.step = self.plant.step
        self.limits = {name: span for name, span in limits.items() if name in self.step.variables}
        self.pairs = [pair for pair in self.step.exclusive_pairs if pair.contested.any()]
        self.kinked = [term for term in self.step.terms.values() if isinstance(term, Curve) and term.shape.kinks]

    def run(self, start: Point) -> bool:
        start = self.step.adopt(start)
        objective = self._objective(start)
        sides = _sides([pair for pair in self.pairs if pair.cancels], start)
        point = self._solve(objective, start, sides, round_kinks=True)
        if point is None and sides:
            sides, point = {}, self._solve(objective, start, {}, round_kinks=True)
        if point is None:
            return False
        if self.kinked or not self.deliver(point):
            # Keep each step on the side of each kink, and in the direction of each pair, where it came to rest.
            sides = _sides(self.pairs, point)
            point = self._solve(objective, point, sides | self._segments(point)) if sides or self.kinked else None
            if point is None or not self.deliver(point):
                return False
        self._try_other_sides(objective, point, sides)
        return True

    def _try_other_sides(self, objective: Linear, point: Point, sides: Box) -> None:
        """A step that is pressed against zero in one direction of a pair may do better in the other."""
        for _ in range(_MOST_FLIPS):
            flipped = _flip_idle(self.step, self.pairs, point, sides)
            if flipped is None or self.ledger.bound >= self.ledger.target:
                return
            better = self._solve(objective, point, flipped | self._segments(point))
            if better is None or objective.at(better).mean() >= objective.at(point).mean() or not self.deliver(better):
                return
            point, sides = better, flipped

    def _objective(self, start: Point) -> Linear:
        """The goal, plus a trace of each tie-breaker."""
        step, plant = self.step, self.plant
        goal = step.linear(plant.objective)

        def turnover(body: Linear) -> float:
            return float(sum(np.abs(Linear({key: value}).at(start)).mean() for key, value in body.terms.items()))

        trace = min(max(self.ledger.gap / 10, 1e-5), 1e-3) * (max(turnover(goal), 1e-3 * step.scale_of(goal)) or 1.0)
        parts = [(1.0, goal)]
        for name in self.ledger.goal.tie_breakers:
            other = step.linear(sum(plant.hourly[name].values()))
            if size := max(turnover(other), 0.1 * step.scale_of(Linear(other.terms))):
                parts.append((trace / size, other))
        return Linear.combine(parts)

    def _solve(self, objective: Linear, start: Point, more: Box, round_kinks: bool = False) -> Point | None:
        limits, seconds = {**self.limits, **more}, self.ledger.seconds_left
        box = propagate(self.step, limits)
        if box is None or seconds <= 0:
            return None
        if self.step.terms:
            hulls = pair_rows(self.step, box)
            problem = SmoothProblem(
                self.step, [*self.step.rows, *hulls], objective, self._local_box(box, limits), round_kinks
            )
            return solve_locally(problem, start, self.ledger.gap, seconds)
        program = LinearProgram(relax(self.step, box), objective)
        x = solve_lp(program, 1e-9, seconds).x
        return None if x is None else program.point(x)

    def _local_box(self, box: Box, limits: Limits) -> Box:
        """The declared bounds, as those that only repeat the rows would make the solution degenerate."""
        step, local = self.step, {}
        paired = step.paired_flows()
        positive = _steep_at_zero(step) | _optional_sizes(self.plant)
        for name, variable in step.variables.items():
            low, high = variable.bounds
            if name in limits:
                low, high = np.maximum(low, limits[name].low), np.minimum(high, limits[name].high)
            if name in paired:
                high = np.minimum(high, 2 * box[name].high + variable.scale)
            if name in positive:
                low = np.maximum(low, np.minimum(_LEAST_SIZE * variable.scale, high))
            fixed = box[name].low == box[name].high
            local[name] = Interval(np.where(fixed, box[name].low, low), np.where(fixed, box[name].low, high))
        return local

    def _segments(self, point: Point) -> Box:
        segments: Box = {}
        for term in self.kinked:
            ((name, _),) = term.argument.terms
            low, high = segments.get(name, self.step.variables[name].bounds)
            for kink in term.shape.kinks:
                above = point[name] >= kink
                low, high = np.where(above, np.maximum(low, kink), low), np.where(above, high, np.minimum(high, kink))
            segments[name] = Interval(low, high)
        return segments

    def deliver(self, point: Point) -> bool:
        """Offer the design, without the equipment that it leaves idle if that is possible."""
        point, box = self.step.adopt(point), propagate(self.step, self.limits)
        if box is None:
            return False
        point = {name: np.where(box[name].low == box[name].high, box[name].low, point[name]) for name in box}
        point = _trim_sizes(self.step, self._tidy(point, _NOISE_LEVELS[0]), point)
        if (leaner := self._without_idle(point)) and (leaner.deliver(point) or leaner.run(point)):
            return True
        return any(self.ledger.offer(self.plant, self._tidy(point, noise)) for noise in _NOISE_LEVELS)

    def _without_idle(self, point: Point) -> "_Polish | None":
        choice, limits = dict(self.plant.choice), dict(self.limits)
        for name, size in self.plant.sizes.items():
            variable = self.step.variables[self.step.name_of(size)]
            if point[variable.name][0] <= 3 * _LEAST_SIZE * variable.scale:
                if name in choice:
                    choice[name] = False
                elif variable.bounds.low[0] == 0 < variable.bounds.high[0]:
                    limits[variable.name] = _ZERO
        leaner = choice != self.plant.choice or len(limits) > len(self.limits)
        return _Polish(self.ledger, choice, limits) if leaner else None

    def _tidy(self, point: Point, noise: float) -> Point:
        """Cancel what a pair's flows have in common, and put values that are within `noise` of a bound onto it."""
        point = dict(point)
        for pair in self.step.exclusive_pairs:
            if pair.cancels:
                common = np.minimum(point[pair.first], point[pair.second])
                point[pair.first], point[pair.second] = point[pair.first] - common, point[pair.second] - common
        for name, variable in self.step.variables.items():
            (low, high), values, reach = variable.bounds, point[name], noise * variable.scale
            point[name] = np.where(values <= low + reach, low, np.where(values >= high - reach, high, values))
        return self.step.complete(point)


def _optional_sizes(plant: Plant) -> set[str]:
    """At size 0 these would count as not built."""
    return {plant.step.name_of(size) for name, size in plant.sizes.items() if name in plant.choice}


def _steep_at_zero(step: Step) -> set[str]:
    curves = [term for term in step.terms.values() if isinstance(term, Curve) and term.shape.steep_at_zero]
    return {name for curve in curves for name in curve.inputs}


def _sides(pairs: list[ExclusivePair], point: Point) -> Box:
    """Limits that allow only the larger flow of each pair."""
    return {name: span for pair in pairs for name, span in pair.limits(point[pair.first] >= point[pair.second]).items()}


def _flip_idle(step: Step, pairs: list[ExclusivePair], point: Point, sides: Box) -> Box | None:
    flipped: Box = {}
    any_idle = False
    for pair in pairs:
        if pair.first in sides:
            idle = pair.contested & (point[pair.first] + point[pair.second] < 1e-5 * step.variables[pair.first].scale)
            flipped |= pair.limits((sides[pair.first].high > 0) ^ idle)
            any_idle |= bool(idle.any())
    return flipped if any_idle else None


def _trim_sizes(step: Step, tidy: Point, point: Point) -> Point:
    """Shrink each size that only caps flows to what they need: a size that costs nothing would stay arbitrary."""
    in_rows, nonlinear = {key.name for row in step.rows for key in row.body.terms}, set[str]()
    for term in reversed(step.terms.values()):
        if term.name in in_rows or term.name in nonlinear:
            nonlinear.update(term.inputs)
    point = dict(point)
    for size in step.with_role(Role.SIZE):
        rows = [(row, row.body.terms[Key(size.name)]) for row in step.rows if Key(size.name) in row.body.terms]
        if size.name in nonlinear or any(row.equality for row, _ in rows):
            continue
        least = size.bounds.low[0]
        for row, coefficient in rows:
            rest = row.body.at(tidy | {size.name: np.zeros(1)})
            with np.errstate(all="ignore"):
                least = max(least, np.where(np.asarray(coefficient) > 0, -rest / coefficient, 0.0).max())
        point[size.name] = np.minimum(point[size.name], least)
    return point

"""Says why a study is infeasible, from the plant that comes nearest to closing every balance."""

import numpy as np

from hotwell_models._decide.job import Job
from hotwell_models._decide.results import with_design
from hotwell_models._design import Design
from hotwell_models._engines.ledger import Ledger
from hotwell_models._engines.structured import minimize
from hotwell_models._inputs.case import Case
from hotwell_models._plant.goal import SHORTFALL, Goal
from hotwell_proto.v1 import result_pb2

_MOST_REGIONS = 24
_GAP = 0.02
_NOISE = 1e-4
"""As a share of the largest shortfall."""


def diagnose(job: Job, minimized: str) -> result_pb2.Result:
    """The result for a study that is proven infeasible."""

    def report(ledger: Ledger, activity: str) -> None:
        job.report(ledger, activity)

    goal = Goal("diagnosis", {SHORTFALL: 1.0}, tie_breakers=("cost",))
    ledger = Ledger(job.case, goal, _GAP, job.deadline, on_change=report)
    minimize(ledger, most_regions=_MOST_REGIONS)
    result = with_design(job, minimized, None)
    result.status = result_pb2.STATUS_INFEASIBLE
    sentences = ["No design meets every demand."]
    if (nearest := ledger.best) is None:
        sentences.append("The cause was not found" + (" within the time limit." if ledger.seconds_left <= 0 else "."))
    else:
        result.shortfalls.extend(_shortfalls(job.case, nearest))
        sentences += [_in_words(job.case, shortfall) for shortfall in result.shortfalls]
        sentences += _binding_limits(job.case, nearest, {shortfall.surplus for shortfall in result.shortfalls})
    result.detail = " ".join(sentences)
    return result


def _shortfalls(case: Case, design: Design) -> list[result_pb2.Shortfall]:
    slacks = {
        column: values for column, values in design.dispatch.items() if column.endswith((".missing_kw", ".surplus_kw"))
    }
    noise_kw = _NOISE * max(values.max() for values in slacks.values())
    shortfalls = [
        result_pb2.Shortfall(
            name=column.partition(".")[0],
            surplus=column.endswith(".surplus_kw"),
            first_step=int(np.argmax(values > noise_kw)),
            peak_step=int(values.argmax()),
            peak_kw=values.max(),
            steps=int((values > noise_kw).sum()),
            total_kwh=values.sum() * case.step_hours,
        )
        for column, values in slacks.items()
        if values.max() > noise_kw
    ]
    return sorted(shortfalls, key=lambda shortfall: -shortfall.total_kwh)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _in_words(case: Case, shortfall: result_pb2.Shortfall) -> str:
    def when(step: int) -> str:
        return f"step {step}" + (f" ({case.times[step]})" if case.times else "")

    if any(demand.name == shortfall.name for demand in case.study.demands):
        subject = f'Demand "{shortfall.name}" cannot be met'
    else:
        place = "bus" if any(bus.name == shortfall.name for bus in case.study.buses) else "tank"
        amount = "more energy than it can take" if shortfall.surplus else "too little energy"
        subject = f'The {place} "{shortfall.name}" gets {amount}'
    return (
        f"{subject} in {shortfall.steps} of {case.steps} steps, first in {when(shortfall.first_step)}: "
        f"up to {_figure(shortfall.peak_kw)} kW {'is too much' if shortfall.surplus else 'is missing'}, "
        f"in {when(shortfall.peak_step)}, and {_figure(shortfall.total_kwh)} kWh in all."
    )


def _binding_limits(case: Case, design: Design, surpluses: set[bool]) -> list[str]:
    largest, least = [], []
    for name, limits in case.size_limits.items():
        size = design.sizes[name]
        if size >= 0.999 * limits.most:
            largest.append(f'"{name}" ({_figure(limits.most)} {limits.unit}{", a default" * limits.most_is_default})')
        if True in surpluses and 0 < size <= 1.001 * limits.least:
            least.append(f'"{name}" ({_figure(limits.least)} {limits.unit})')
    sentences = [
        f"At the {end} size allowed: {', '.join(names)}."
        for end, names in (("largest", largest), ("least", least))
        if names
    ]
    return sentences or [
        "No size is at a limit: look for missing or unconnected equipment, or a least load that is too high."
    ]

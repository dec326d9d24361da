"""The claimed objectives and their breakdowns, against those of the replay."""

from hotwell_models._design import Design
from hotwell_models._verify.ledger import Ledger, Objective
from hotwell_models._verify.rules import BrokenRule, tolerance

# A term may be a difference of large flows, so its scale includes this share of the whole objective's.
SHARE_OF_WHOLE = 0.01


def annual_values(ledger: Ledger) -> dict[str, float]:
    return {name: sum(objective.terms.values(), 0.0) for name, objective in ledger.objectives.items()}


def check_totals(ledger: Ledger, design: Design) -> None:
    if unknown := {*design.objectives, *design.breakdowns} - set(ledger.objectives):
        raise BrokenRule(f"{min(unknown)}.total", "there is no such objective")
    for name, value in annual_values(ledger).items():
        objective = ledger.objectives[name]
        scale = sum(objective.scales.values())
        claimed = design.objectives.get(name, value)
        if not _agree(claimed, value, scale):
            raise BrokenRule(f"{name}.total", f"it is given as {claimed:.10g}, but the design comes to {value:.10g}")
        if name in design.breakdowns:
            _check_breakdown(name, design.breakdowns[name], claimed, objective, scale)


def _check_breakdown(name: str, terms: dict[str, float], total: float, objective: Objective, scale: float) -> None:
    if not _agree(sum(terms.values()), total, scale):
        raise BrokenRule(f"{name}.breakdown", f"its terms add up to {sum(terms.values()):.10g}, not {total:.10g}")
    for term in objective.terms | terms:
        claimed, value = terms.get(term, 0.0), objective.terms.get(term, 0.0)
        if not _agree(claimed, value, objective.scales.get(term, 0.0) + SHARE_OF_WHOLE * scale):
            problem = f"{term} is given as {claimed:.10g}, but the design comes to {value:.10g}"
            raise BrokenRule(f"{name}.breakdown", problem)


def _agree(claimed: float, value: float, scale: float) -> bool:
    return abs(claimed - value) <= tolerance(scale)

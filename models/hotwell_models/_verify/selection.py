"""What is built, how large, and what that costs."""

import math

from hotwell_models._design import Design
from hotwell_models._physics.finance import investment_cost
from hotwell_models._verify.ledger import Ledger
from hotwell_models._verify.rules import BrokenRule, tolerance


def check_sizes(ledger: Ledger, design: Design) -> None:
    for name, size in design.sizes.items():
        if not (math.isfinite(size) and size >= 0):
            raise BrokenRule(f"{name}.size", f"its size is {size:.8g}")
        if size and name not in ledger.case.size_limits:
            raise BrokenRule(f"{name}.size", f"its size is {size:.8g}, but the study has nothing of that name to size")
    for name, limits in ledger.case.size_limits.items():
        size = ledger.size(name)
        within = limits.least - tolerance(limits.least) <= size <= limits.most + tolerance(limits.most)
        if not within and name not in ledger.unbuilt:
            problem = f"its size is {size:.8g} {limits.unit}, outside {limits.least:.8g} to {limits.most:.8g}"
            raise BrokenRule(f"{name}.size", problem)


def check_groups(ledger: Ledger) -> None:
    for group in ledger.case.study.groups:
        built = [name for name in group.at_most_one if name not in ledger.unbuilt]
        if len(built) > 1:
            raise BrokenRule(f"{built[1]}.group", f"{' and '.join(built)} are built, but at most one of them may be")


def check_unbuilt_is_idle(ledger: Ledger) -> None:
    """With no tolerance: a trickle through something that is not paid for would be free."""
    for column, values in ledger.columns.items():
        name, _, quantity = column.partition(".")
        if name in ledger.unbuilt and quantity != "temperature_c":
            # Braces in a foreign column's name must not be read as places for amounts.
            shown = quantity.replace("{", "{{").replace("}", "}}")
            ledger.rules.exactly_zero(f"{name}.unbuilt", values, f"it is not built, but {shown} is {{0}}")


def add_investments(ledger: Ledger) -> None:
    for equipment in ledger.case.study.equipment:
        name, price = equipment.name, equipment.investment
        if name in ledger.case.size_limits and name not in ledger.unbuilt:
            cost = investment_cost(price.fixed, price.per_size, ledger.size(name), price.size_exponent)
            ledger.add_annual("cost", f"{name}.investment", ledger.case.annuities[name] * cost)

"""What an investment costs per year."""

import math


def annuity_per_year(interest_rate: float, lifetime_years: float) -> float:
    """The share of an investment paid each year: the capital recovery factor (Li et al., eq. 47)."""
    log_growth = lifetime_years * math.log1p(interest_rate)
    if log_growth == 0:
        return 1 / lifetime_years
    # Two forms of one formula, so that the exponential never overflows.
    if log_growth > 0:
        return -interest_rate / math.expm1(-log_growth)
    return interest_rate * math.exp(log_growth) / math.expm1(log_growth)


def investment_cost(fixed: float, per_size: float, size: float, size_exponent: float) -> float:
    """The price of a piece of equipment that is built (Fuentes-Cortés et al., eq. 32, before the annuity)."""
    return fixed + per_size * math.pow(size, size_exponent)

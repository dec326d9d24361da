"""Stores of energy with no temperature."""

import math


def share_kept(loss_per_h: float, hours: float) -> float:
    """The share of its content that an idle store keeps. The loss compounds, so the step length does not change it."""
    return math.pow(1 - loss_per_h, hours)

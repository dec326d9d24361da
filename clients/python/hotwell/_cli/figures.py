"""Numbers for people. The files hold them in full."""

import math

SIGNIFICANT_DIGITS = 4
MAX_DECIMALS = 6


def figure(value: float) -> str:
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    decimals = SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(value)))
    text = f"{value:,.{min(max(decimals, 0), MAX_DECIMALS)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent(share: float) -> str:
    return f"{share:.2%}" if share >= 1e-4 or share == 0 else f"{100 * share:.1g}%"

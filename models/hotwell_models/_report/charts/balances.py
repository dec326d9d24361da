"""What enters and leaves each hub, by month or by day."""

import math

import numpy as np

from hotwell_models._report.charts.chart import Chart, Key, hover_format, plain
from hotwell_models._report.colours import MUTED
from hotwell_models._report.energy import balance_of, balanced_hubs, overflows
from hotwell_models._report.plant import Hub, Plant
from hotwell_models._report.quantities import energy_unit
from hotwell_models._report.timeline import Periods, Timeline

_LETTERS_ON_AXIS, _LEAST_SLOTS = 40, 4


def balances(plant: Plant, timeline: Timeline, periods: Periods) -> list[Chart]:
    return [_balance(plant, hub, timeline, periods) for hub in balanced_hubs(plant)]


def title_of(hub: Hub) -> str:
    return hub.name if hub.name.lower() == hub.carrier else f"{hub.name} ({hub.carrier})"


def _balance(plant: Plant, hub: Hub, timeline: Timeline, periods: Periods) -> Chart:
    bars = [
        (Key(entry.label, entry.colour), timeline.energy_kwh(entry.kw, periods)) for entry in balance_of(plant, hub)
    ]
    if hub.tank:
        label = "Overflow and change in content" if overflows(plant, hub.tank) else "Change in content"
        bars.append((Key(label, MUTED), -np.sum([kwh for _, kwh in bars], axis=0)))
    largest_kwh = max(float(np.abs(kwh).max()) for _, kwh in bars)
    unit, kwh_per_unit = energy_unit(largest_kwh)
    count = len(periods.labels)
    traces = [
        {
            "type": "bar",
            "name": plain(key.label),
            "x": periods.labels,
            "y": (kwh / kwh_per_unit).tolist(),
            "marker": {"color": key.colour},
        }
        for key, kwh in bars
    ]
    # Spare slots keep one or two bars from filling the chart.
    spare = max(_LEAST_SLOTS - count, 0) / 2
    layout = {
        "barmode": "relative",
        "bargap": 0.25,
        "xaxis": {
            "type": "category",
            "dtick": math.ceil(sum(map(len, periods.labels)) / _LETTERS_ON_AXIS),
            "range": [-0.5 - spare, count - 0.5 + spare],
        },
        "yaxis": {"hoverformat": hover_format(largest_kwh / kwh_per_unit)},
    }
    return Chart(title_of(hub), unit, traces, layout, [key for key, _ in bars])

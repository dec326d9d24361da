"""How the plant runs from step to step. templates/dispatch.js cuts these series to the window that is shown."""

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._report.charts.balances import title_of
from hotwell_models._report.charts.chart import Chart, Json, Key, hover_format, packed, plain
from hotwell_models._report.colours import STATES
from hotwell_models._report.energy import balance_of, balanced_hubs
from hotwell_models._report.plant import Hub, Plant
from hotwell_models._report.timeline import Timeline

_HOURS_PER_WEEK = 168
_MOST_HOURS_SHOWN_WHOLE = 2 * _HOURS_PER_WEEK


def dispatch_charts(plant: Plant) -> list[Chart]:
    temperatures = {p.name: c for p in plant.parts if (c := plant.column(p, "temperature_c")) is not None}
    levels = {p.name: percent for p in plant.parts if (percent := plant.level_percent(p)) is not None}
    return [
        *(_flows(plant, hub) for hub in balanced_hubs(plant)),
        *([_states("Tank temperature", "°C", temperatures, {})] if temperatures else []),
        *([_states("Storage level", "% full", levels, {"range": [-3, 103]})] if levels else []),
    ]


def time_axis(plant: Plant, timeline: Timeline) -> Json:
    """The steps, and those shown first: all of a short horizon, or else the week of the highest demand."""
    first, count = 0, timeline.steps
    if timeline.hours > _MOST_HOURS_SHOWN_WHOLE:
        count = round(_HOURS_PER_WEEK / timeline.step_hours)
        demands = [flow.kw for flow in plant.flows if flow.part.kind.role == "demand"]
        peak_day = timeline.day_of_step[np.sum([np.zeros(plant.steps), *demands], axis=0).argmax()]
        first = min(int(np.argmax(timeline.day_of_step >= peak_day - 3)), timeline.steps - count)
    return {
        "steps": timeline.steps,
        "stepHours": timeline.step_hours,
        "startMs": 1000 * int(timeline.clock_s[0]) if timeline.has_dates else None,
        "hasYear": timeline.has_year,
        "first": first,
        "count": count,
    }


def _flows(plant: Plant, hub: Hub) -> Chart:
    entries = balance_of(plant, hub)
    traces = [
        {
            "type": "scatter",
            "name": plain(entry.label),
            "y": packed(entry.kw),
            "stackgroup": "in" if entry.into_hub else "out",
            "mode": "lines",
            "line": {"width": 0, "shape": "hv", "color": entry.colour},
            "fillcolor": entry.colour,
        }
        for entry in entries
    ]
    layout = {"yaxis": {"hoverformat": hover_format(max(float(np.abs(entry.kw).max()) for entry in entries))}}
    return Chart(title_of(hub), "kW", traces, layout, [Key(entry.label, entry.colour) for entry in entries], 200)


def _states(title: str, unit: str, states: dict[str, Array], y_axis: Json) -> Chart:
    legend = [Key(name, STATES[index % len(STATES)], "line") for index, name in enumerate(states)]
    traces = [
        {
            "type": "scatter",
            "name": plain(key.label),
            # Rounded, or the axis of a steady tank would magnify the solver's noise.
            "y": packed(states[key.label].round(2)),
            "mode": "lines",
            "line": {"width": 1.6, "color": key.colour},
        }
        for key in legend
    ]
    return Chart(title, unit, traces, {"yaxis": {"hoverformat": ".1f"} | y_axis}, legend, 140)

"""The temperature and the level of tanks and stores, by day and hour."""

import math

from hotwell_models._arrays import Array
from hotwell_models._report.charts.chart import Chart, Json, packed
from hotwell_models._report.plant import Plant
from hotwell_models._report.timeline import Timeline

_WARM = [[0, "#fdf3d8"], [0.35, "#f5b562"], [0.7, "#d65a3a"], [1, "#7a1f2b"]]
_BLUE = [[0, "#f1f6fa"], [0.5, "#6fb0d6"], [1, "#173f6b"]]
_MOST_TICKS, _MOST_DAYS_WITH_DAY_TICKS = 6, 62


def heat_maps(plant: Plant, timeline: Timeline) -> list[Chart]:
    charts = []
    for part in plant.parts:
        if (temperature_c := plant.column(part, "temperature_c")) is not None:
            # Whole degrees keep the scale from magnifying a steady tank's noise.
            coldest, hottest = math.floor(temperature_c.min() + 0.01), math.ceil(temperature_c.max() - 0.01)
            limits = min(coldest, hottest - 1), hottest
            charts.append(_heat_map(f"{part.name}: temperature", "°C", temperature_c, limits, _WARM, timeline))
        if (level := plant.level_percent(part)) is not None:
            charts.append(_heat_map(f"{part.name}: level", "% full", level, (0, 100), _BLUE, timeline))
    return charts


def _heat_map(
    title: str, unit: str, values: Array, limits: tuple[float, float], scale: object, timeline: Timeline
) -> Chart:
    day = "%{x|%-d %b}" if timeline.has_dates else "Day %{x}"
    trace = {
        "type": "heatmap",
        "x": timeline.dates() if timeline.has_dates else list(range(1, timeline.days + 1)),
        "z": packed(timeline.day_by_hour(values)),
        "zmin": limits[0],
        "zmax": limits[1],
        "colorscale": scale,
        "colorbar": {"thickness": 9, "outlinewidth": 0, "xpad": 4, "ypad": 0},
        "hoverongaps": False,
        "hovertemplate": f"{day}, %{{y}}:00<br>%{{z:.1f}} {unit}<extra></extra>",
    }
    hours = {"tickvals": [0, 6, 12, 18], "ticktext": ["0:00", "6:00", "12:00", "18:00"], "showgrid": False}
    layout = {"xaxis": _day_axis(timeline), "yaxis": hours | {"zeroline": False}, "hovermode": "closest"}
    return Chart(title, unit, [trace], layout, height=210)


def _day_axis(timeline: Timeline) -> Json:
    days_per_tick = math.ceil(timeline.days / _MOST_TICKS)
    if not timeline.has_dates:
        return {"tickprefix": "Day ", "tick0": 1, "dtick": days_per_tick}
    if timeline.days <= _MOST_DAYS_WITH_DAY_TICKS:
        return {"type": "date", "tickformat": "%-d %b", "tickvals": timeline.dates()[::days_per_tick]}
    return {"type": "date", "tickformat": "%b %Y" if timeline.days > 367 else "%b"}

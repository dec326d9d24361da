"""The best design and the proven bound as the solve went on."""

from itertools import groupby

from hotwell_models._report.charts.chart import Chart, Json, Key
from hotwell_models._report.colours import ACCENT, INK
from hotwell_models._report.quantities import gap_percent, objectives_of
from hotwell_proto.v1 import result_pb2

_LINES = {"incumbent": Key("Best design", INK, "line"), "bound": Key("Proven bound", ACCENT, "line")}
# A first design or bound can be so far off that it would flatten the rest.
_SHOWN_SHARE_OF_VALUE, _SHOWN_GAPS = 0.25, 2


def search_charts(result: result_pb2.Result) -> list[Chart]:
    """One for each stage that has figures. The diagnosis of an infeasible study is no search for a design."""
    charts: list[Chart] = []
    for stage, group in groupby(result.history, key=lambda progress: progress.stage):
        reports, objective = list(group), objectives_of(result.study).get(stage)
        scale = objective.per_shown_unit if objective else 1.0
        lines = {field: trace for field in _LINES if (trace := _line(reports, field, scale))["x"]}
        if lines and stage != "diagnosis":
            title, unit = (f"Least {objective.word}", objective.per_year) if objective else ("Compromise", "score")
            if reports[-1].HasField("gap"):
                unit = f"{unit}, last gap {gap_percent(reports[-1].gap)}"
            layout = {
                "xaxis": {
                    "title": {"text": "Seconds"},
                    "hoverformat": ".1f",
                    "nticks": 6,
                    "rangemode": "normal" if charts else "tozero",
                },
                "yaxis": {"hoverformat": ",.6~r", "zeroline": False} | _focus(list(lines.values())),
            }
            charts.append(Chart(title, unit, list(lines.values()), layout, [_LINES[field] for field in lines], 200))
    return charts


def _line(reports: list[result_pb2.Progress], field: str, scale: float) -> Json:
    known = [report for report in reports if field in (each.name for each, _ in report.ListFields())]
    return {
        "type": "scatter",
        "name": _LINES[field].label,
        "x": [report.elapsed_s for report in known],
        "y": [getattr(report, field) / scale for report in known],
        "mode": "lines+markers",
        "marker": {"size": 6},
        "line": {"shape": "hv", "width": 1.8, "color": _LINES[field].colour},
    }


def _focus(lines: list[Json]) -> Json:
    last = [line["y"][-1] for line in lines]
    reach = max(_SHOWN_SHARE_OF_VALUE * abs(last[0]), _SHOWN_GAPS * (max(last) - min(last)))
    limits = {"clipmin": min(last) - reach, "clipmax": max(last) + reach}
    return {"autorangeoptions": limits} if reach else {}

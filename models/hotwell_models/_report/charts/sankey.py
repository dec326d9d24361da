"""Where the year's energy comes from and where it goes."""

import textwrap
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

from hotwell_models._report.charts.chart import Chart, Key, plain
from hotwell_models._report.colours import AMBIENT, CARRIERS, FAINT, INK, translucent
from hotwell_models._report.energy import Link, Node
from hotwell_models._report.quantities import energy_unit, figure, shortened

_CARRIER_ORDER = ("electricity", "fuel", "heat", "cooling")
_LETTERS_PER_LINE, _COLUMN_WIDTH = 13, 70


def sankey(links: list[Link]) -> Chart:
    links = _without_plain_pipes(links)
    into: dict[Node, float] = defaultdict(float)
    out_of: dict[Node, float] = defaultdict(float)
    for link in links:
        out_of[link.source] += link.kwh
        into[link.target] += link.kwh
    nodes = _top_to_bottom(links)
    totals = [max(into[node], out_of[node]) for node in nodes]
    unit, kwh_per_unit = energy_unit(max(totals))
    amounts = [figure(total / kwh_per_unit) for total in totals]
    hub_colours = {node: _key(link).colour for link in links if link.carrier for node in (link.source, link.target)}
    plain_colours = {"gain": AMBIENT, "loss": FAINT}
    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "node": {
            "label": [_label(node, amount) for node, amount in zip(nodes, amounts, strict=True)],
            "color": [hub_colours.get(n, INK) if n.role == "hub" else plain_colours.get(n.role, INK) for n in nodes],
            "pad": 38,
            "align": "center",
            "sort": "input",
            "thickness": 10,
            "line": {"width": 0},
            "hoverinfo": "none",
        },
        "link": {
            "source": [nodes.index(link.source) for link in links],
            "target": [nodes.index(link.target) for link in links],
            "value": [link.kwh / kwh_per_unit for link in links],
            "color": [translucent(_key(link).colour, 0.38) for link in links],
            "customdata": [
                plain(f"{link.source.label} → {link.target.label}: {figure(link.kwh / kwh_per_unit)} {unit}")
                for link in links
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        },
    }
    columns = _columns(links)
    rows = max(sum(not into[node] for node in nodes), sum(not out_of[node] for node in nodes))
    layout = {"margin": {"l": 2, "r": _COLUMN_WIDTH, "t": 20, "b": 20}}
    legend = list(dict.fromkeys(map(_key, links)))
    return Chart("Energy flows", f"{unit} a year", [trace], layout, legend, 200 + 42 * rows, _COLUMN_WIDTH * columns)


def _label(node: Node, amount: str) -> str:
    lines = textwrap.wrap(shortened(node.label, 2 * _LETTERS_PER_LINE), _LETTERS_PER_LINE)
    return "<br>".join([*map(plain, lines), f"<b>{amount}</b>"])


def _top_to_bottom(links: list[Link]) -> list[Node]:
    """Keeping each carrier at its own height, with losses at the bottom, spares most crossings."""

    def height(node: Node) -> float:
        if node.role == "gain":
            return next(height(link.target) for link in links if link.source == node) + 0.1
        carried = [link for link in links if link.carrier and node in (link.source, link.target)]
        if not carried:
            return len(_CARRIER_ORDER)
        return fmean([_CARRIER_ORDER.index(link.carrier) for link in carried], [link.kwh for link in carried])

    return sorted(dict.fromkeys(node for link in links for node in (link.source, link.target)), key=height)


def _columns(links: list[Link]) -> int:
    """The nodes on the longest path. There is no circle: energy goes from fuel to power to heat to cooling."""
    columns, reached = 0, {link.source for link in links}
    while reached and columns <= len(links):
        columns, reached = columns + 1, {link.target for link in links if link.source in reached}
    return columns


def _without_plain_pipes(links: list[Link]) -> list[Link]:
    """A hub with one way in and one way out only takes room from the labels."""
    for hub in dict.fromkeys(link.target for link in links if link.target.role == "hub"):
        into, out_of = [link for link in links if link.target == hub], [link for link in links if link.source == hub]
        if len(into) == len(out_of) == 1 and into[0].carrier and out_of[0].carrier:
            through = replace(into[0], target=out_of[0].target)
            links = [through if link is into[0] else link for link in links if link is not out_of[0]]
    return links


def _key(link: Link) -> Key:
    if link.carrier:
        return Key(link.carrier.capitalize(), CARRIERS[link.carrier])
    return Key("Gains", AMBIENT) if link.source.role == "gain" else Key("Losses", FAINT)

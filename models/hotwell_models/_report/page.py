"""A result as one HTML page that needs no network."""

import jinja2

from hotwell_models._report.breakdowns import terms_of
from hotwell_models._report.plant import candidates
from hotwell_models._report.quantities import figure, objectives_of
from hotwell_models._report.verdict import provisos, verdict_on
from hotwell_proto.v1 import result_pb2


def render_page(result: result_pb2.Result) -> bytes:
    environment = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
    environment.globals.update(figure=figure, terms_of=terms_of)
    return (
        environment.get_template("page.html")
        .render(
            result=result,
            verdict=verdict_on(result),
            provisos=provisos(result),
            parts=candidates(result),
            objectives=objectives_of(result.study),
        )
        .encode()
    )

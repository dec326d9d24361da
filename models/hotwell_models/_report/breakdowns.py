"""The terms of each objective, named for people."""

from dataclasses import dataclass

from hotwell_models._report.plant import NOISE
from hotwell_proto.v1 import result_pb2

_WORDS = {"import": "imports", "export": "exports", "fuel": "purchases", "water": "mains water"}


@dataclass(frozen=True)
class Term:
    name: str
    what: str
    value: float


def terms_of(result: result_pb2.Result, objective: str) -> list[Term]:
    """The largest first and revenue last, without those that are nothing."""
    values = result.breakdowns[objective].terms if objective in result.breakdowns else {}
    noise = NOISE * max(map(abs, values.values()), default=0.0)
    terms = []
    for key, value in values.items():
        name, _, what = key.rpartition(".")
        if abs(value) > noise:
            terms.append(Term(name, _WORDS.get(what, what.replace("_", " ")), value))
    return sorted(terms, key=lambda term: (-term.value, term.name))


def annual_investment(result: result_pb2.Result, name: str) -> float:
    return result.breakdowns["cost"].terms.get(f"{name}.investment", 0.0) if "cost" in result.breakdowns else 0.0

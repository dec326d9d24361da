"""A result in a few lines for people."""

from collections.abc import Iterator

from hotwell._cli.figures import figure, percent
from hotwell._cli.layout import paragraphs, remarks, table
from hotwell._names import short_name
from hotwell_proto.v1 import result_pb2
from hotwell_proto.v1.result_pb2 import Result
from hotwell_proto.v1.study_pb2 import Norm, Size, Study

OBJECTIVE_UNITS = {"co2": "kg", "water": "m³"}
SIZE_UNITS = {"kw": "kW", "kwh": "kWh", "m2": "m²", "m3": "m³"}
LIMIT_WORDS = {
    result_pb2.LIMIT_TIME: "stopped at the time limit",
    result_pb2.LIMIT_INTERRUPTED: "interrupted",
    result_pb2.LIMIT_STALLED: "the bound stopped rising",
}


def format_answer(result: Result, study: Study) -> str:
    sections = [
        list(_verdict(result)),
        _sizes(result, study),
        _objectives(result),
        remarks(result.warnings, result.notes),
    ]
    return paragraphs(sections)


def _verdict(result: Result) -> Iterator[str]:
    facts = [f"gap {percent(result.gap)}"] if result.HasField("gap") else []
    facts += [LIMIT_WORDS[result.limit]] if result.limit in LIMIT_WORDS else []
    facts.append(f"{result.elapsed_s:.1f} s")
    yield f"Status: {short_name(result_pb2.Status.DESCRIPTOR, result.status)} ({', '.join(facts)})"
    if result.detail:
        yield result.detail
    compromise = result.compromise
    if compromise.HasField("distance"):
        norm = short_name(Norm.DESCRIPTOR, compromise.norm)
        bound = f"; no design is under {compromise.distance_bound:.3f}" if compromise.HasField("distance_bound") else ""
        yield f"Distance to utopia ({norm}): {compromise.distance:.3f}{bound}."


def _sizes(result: Result, study: Study) -> list[str]:
    rows = []
    for equipment in study.equipment:
        if size := result.sizes.get(equipment.name):
            fields = getattr(equipment, str(equipment.WhichOneof("kind"))).DESCRIPTOR.fields
            field = next((field.name for field in fields if field.message_type is Size.DESCRIPTOR), "")
            unit = field.rpartition("_")[2]
            rows.append((f"  {equipment.name}", f"{figure(size)} {SIZE_UNITS.get(unit, unit):<3}"))
    return table([("Build", ""), *rows]) if rows else []


def _objectives(result: Result) -> list[str]:
    columns = {"design": result.objectives, "utopia": result.compromise.utopia, "nadir": result.compromise.nadir}
    columns = {heading: values for heading, values in columns.items() if values}
    rows = [("Per year", *(heading if len(columns) > 1 else "" for heading in columns))]
    for name in sorted(result.objectives, key=lambda name: (name != "cost", name)):
        label = f"  {name} ({OBJECTIVE_UNITS[name]})" if name in OBJECTIVE_UNITS else f"  {name}"
        rows.append((label, *(figure(values[name]) if name in values else "-" for values in columns.values())))
    return table(rows) if result.objectives else []

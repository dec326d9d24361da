"""The defaults that the comments of study.proto state."""

from google.protobuf.message import Message

from hotwell_models._inputs.case import kind_of
from hotwell_models._inputs.walk import size_field
from hotwell_proto.v1 import study_pb2

FORMAT_VERSION = 1
DEFAULT_OBJECTIVES = ("cost",)
DEFAULT_MIN_LIFT_K = 5.0


def with_defaults(given: study_pb2.Study, steps: int, step_minutes: float) -> study_pb2.Study:
    """A copy of a checked study in which nothing is left to a default, except sizes and series that are zero."""
    study = study_pb2.Study()
    study.CopyFrom(given)
    study.format_version = FORMAT_VERSION
    study.horizon.steps = steps
    study.horizon.step_minutes = step_minutes
    study.objectives[:] = given.objectives or DEFAULT_OBJECTIVES
    study.compromise.norm = given.compromise.norm or study_pb2.NORM_L1
    for objective in study.objectives:
        study.compromise.weights[objective] = given.compromise.weights.get(objective, 1.0)

    grouped = {name for group in study.groups for name in group.at_most_one}
    for equipment in study.equipment:
        equipment.optional = equipment.optional or equipment.name in grouped
        _fill_equipment(equipment, study.site)
    return study


def _fill_equipment(equipment: study_pb2.Equipment, site: study_pb2.Site) -> None:
    kind, spec = kind_of(equipment)
    if size_field(spec):
        _fill(equipment.investment, "size_exponent", 1.0)
    if kind == "store":
        _fill(spec, "charge_efficiency", 1.0)
        _fill(spec, "discharge_efficiency", 1.0)
    if kind == "chp" and not spec.part_load.polynomial and not spec.part_load.table:
        spec.part_load.polynomial.append(1.0)
    if kind == "heat_pump" and spec.HasField("carnot"):
        _fill(spec.carnot, "min_lift_k", DEFAULT_MIN_LIFT_K)
        if not spec.carnot.HasField("source_c"):
            spec.carnot.source_c.CopyFrom(site.air_c)


def _fill(message: Message, field: str, default: float) -> None:
    if not message.HasField(field):
        setattr(message, field, default)

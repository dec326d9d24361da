"""Ways through a study. Each gives the field path that a fault would name, and tolerates a faulty study."""

from collections.abc import Iterator
from typing import Any

from google.protobuf.message import Message

from hotwell_models._inputs.case import kind_of
from hotwell_proto.v1 import study_pb2

TANK_KINDS = ("open_tank", "closed_tank")


def fields_in(message: Message, path: str = "") -> Iterator[tuple[str, Any]]:
    """Every field that is set, at any depth. Lists of messages are entered; other lists and series are not."""
    for field, value in message.ListFields():
        here = f"{path}.{field.name}" if path else field.name
        if isinstance(value, Message):
            items = [(here, value)]
        elif field.message_type and not field.message_type.GetOptions().map_entry:
            items = [(f"{here}[{index}]", item) for index, item in enumerate(value)]
        else:
            items = [(here, value)]
        for item_path, item in items:
            yield item_path, item
            if isinstance(item, Message) and not isinstance(item, study_pb2.Series):
                yield from fields_in(item, item_path)


def series_in(study: study_pb2.Study) -> list[tuple[str, study_pb2.Series]]:
    """Every series that is given."""
    return [(path, value) for path, value in fields_in(study) if isinstance(value, study_pb2.Series)]


def equipment_in(study: study_pb2.Study, *kinds: str) -> Iterator[tuple[str, str, Any]]:
    """The path of the kind's message, the equipment's name and that message, for these kinds or for all."""
    for index, equipment in enumerate(study.equipment):
        if equipment.WhichOneof("kind"):
            kind, spec = kind_of(equipment)
            if not kinds or kind in kinds:
                yield f"equipment[{index}].{kind}", equipment.name, spec


def heat_suppliers_in(study: study_pb2.Study) -> Iterator[tuple[str, str, Any]]:
    """As `equipment_in`, for all that has a `heat_to`."""
    return (found for found in equipment_in(study) if hasattr(found[2], "heat_to"))


def specs_by_name(study: study_pb2.Study, *kinds: str) -> dict[str, Any]:
    """The kind's message of each piece of equipment of these kinds."""
    return {name: spec for _, name, spec in equipment_in(study, *kinds)}


def size_field(spec: Message) -> str | None:
    """The name of the field that holds a kind's size, if it has one."""
    for field in spec.DESCRIPTOR.fields:
        if field.message_type is study_pb2.Size.DESCRIPTOR:
            return str(field.name)
    return None


def supply_temperature_c(spec: Any) -> float | None:
    """A heat supplier's own temperature, if it states one."""
    if isinstance(spec, study_pb2.SolarCollector) or spec.HasField("supply_temperature_c"):
        return float(spec.supply_temperature_c)
    return None

"""Names, and what they connect."""

import unicodedata
from collections.abc import Iterator

from hotwell_models._design import OBJECTIVES
from hotwell_models._errors import Fault
from hotwell_models._inputs.case import kind_of
from hotwell_models._inputs.defaults import DEFAULT_OBJECTIVES
from hotwell_models._inputs.spelling import quoted, suggestion
from hotwell_models._inputs.walk import TANK_KINDS, equipment_in, size_field, specs_by_name
from hotwell_proto.v1 import study_pb2

BUSES = {
    study_pb2.CARRIER_ELECTRICITY: "an electricity bus",
    study_pb2.CARRIER_FUEL: "a fuel bus",
    study_pb2.CARRIER_HEAT: "a heat bus",
    study_pb2.CARRIER_COOLING: "a cooling bus",
}
ELECTRICITY, FUEL, HEAT, COOLING = BUSES.values()
TANK = "a tank"
ANY_BUS = (ELECTRICITY, FUEL, HEAT, COOLING)
# What each port may name: by field, or by kind and field where kinds differ.
PORTS = {
    "fuel_from": (FUEL,),
    "power_from": (ELECTRICITY,),
    "power_to": (ELECTRICITY,),
    "cooling_to": (COOLING,),
    "heat_from": (HEAT, TANK),
    "heat_to": (HEAT, TANK),
    "grid.bus": (ELECTRICITY,),
    "fuel_supply.bus": (FUEL,),
    "store.bus": ANY_BUS,
}


def check_names_are_valid(study: study_pb2.Study) -> Iterator[Fault]:
    """Names become parts of column names, so they hold no dot, comma or quote."""
    for path, name in _names(study):
        if not name:
            yield Fault(f"{path}.name", "it is needed.")
        elif not name[0].isalnum() or not all(_is_name_character(character) for character in name):
            yield Fault(
                f"{path}.name",
                f"{quoted(name)}: a name has letters, digits, spaces, _ and -, and starts with a letter or a digit.",
            )


def check_names_are_unique(study: study_pb2.Study) -> Iterator[Fault]:
    first_paths: dict[str, str] = {}
    for path, name in _names(study):
        if name and first_paths.setdefault(name, path) != path:
            yield Fault(f"{path}.name", f"{quoted(name)} is already the name of {first_paths[name]}.")


def check_equipment_ports(study: study_pb2.Study) -> Iterator[Fault]:
    roles = _roles(study)
    for path, name, spec in equipment_in(study):
        kind = path.rpartition(".")[2]
        for field, value in spec.ListFields():
            if allowed := PORTS.get(field.name) or PORTS.get(f"{kind}.{field.name}"):
                port = f"{path}.{field.name}"
                targets = {port: value} if isinstance(value, str) else {f"{port}[{i}]": v for i, v in enumerate(value)}
                for target_path, target in targets.items():
                    yield from _check_target(target_path, f"equipment {quoted(name)}", target, allowed, roles)


def check_demand_ports(study: study_pb2.Study) -> Iterator[Fault]:
    roles = _roles(study)
    for index, demand in enumerate(study.demands):
        only_heat = demand.HasField("hot_water") or len(demand.served_by) > 1
        allowed = (HEAT, TANK) if only_heat else (*ANY_BUS, TANK)
        for place, target in enumerate(demand.served_by):
            path = f"demands[{index}].served_by[{place}]"
            yield from _check_target(path, f"demand {quoted(demand.name)}", target, allowed, roles)


def check_one_grid_per_bus(study: study_pb2.Study) -> Iterator[Fault]:
    """Two grids could trade with each other without limit."""
    grids: dict[str, str] = {}
    for path, name, grid in equipment_in(study, "grid"):
        if grid.bus and grids.setdefault(grid.bus, name) != name:
            yield Fault(f"{path}.bus", f"bus {quoted(grid.bus)} already has the grid {quoted(grids[grid.bus])}.")


def check_supplies_are_not_sized(study: study_pb2.Study) -> Iterator[Fault]:
    for index, equipment in enumerate(study.equipment):
        if equipment.WhichOneof("kind") and not size_field(kind_of(equipment)[1]):
            about = f"equipment {quoted(equipment.name)}: a {kind_of(equipment)[0]} has no size"
            if equipment.HasField("investment"):
                yield Fault(f"equipment[{index}].investment", f"{about}, so it takes no investment.")
            if equipment.optional:
                yield Fault(f"equipment[{index}].optional", f"{about}, so it cannot be optional.")


def check_group_members(study: study_pb2.Study) -> Iterator[Fault]:
    specs = specs_by_name(study)
    sized = [name for name, spec in specs.items() if size_field(spec)]
    for index, group in enumerate(study.groups):
        for place, name in enumerate(group.at_most_one):
            path = f"groups[{index}].at_most_one[{place}]"
            if name not in specs:
                yield Fault(path, f"no equipment is named {quoted(name)}. {suggestion(name, sized)}")
            elif name not in sized:
                yield Fault(path, f"equipment {quoted(name)} has no size, so it cannot be in a group.")


def check_objectives(study: study_pb2.Study) -> Iterator[Fault]:
    for index, name in enumerate(study.objectives):
        if name not in OBJECTIVES:
            yield Fault(f"objectives[{index}]", f"{quoted(name)} is not an objective. {suggestion(name, OBJECTIVES)}")


def check_weights(study: study_pb2.Study) -> Iterator[Fault]:
    objectives = study.objectives or DEFAULT_OBJECTIVES
    weights = study.compromise.weights
    for name in sorted(set(weights) - set(objectives)):
        problem = f"{quoted(name)} is not among the study's objectives. {suggestion(name, objectives)}"
        yield Fault(f"compromise.weights[{name}]", problem)
    if not any(weights.get(name, 1.0) for name in objectives):
        yield Fault("compromise.weights", "at least one weight must be above 0.")


def site_series_users(study: study_pb2.Study) -> dict[str, list[str]]:
    """For each series of the site, the names of what needs it."""
    collectors = specs_by_name(study, "solar_collector")
    return {
        "air_c": [name for _, name, spec in equipment_in(study) if _needs_air(spec)],
        "mains_c": [*specs_by_name(study, "open_tank"), *(d.name for d in study.demands if d.HasField("hot_water"))],
        "irradiance_w_per_m2": [name for name, spec in collectors.items() if not spec.HasField("irradiance_w_per_m2")],
    }


def check_site_series_are_given(study: study_pb2.Study) -> Iterator[Fault]:
    given = {field.name for field, _ in study.site.ListFields()}
    for field, names in site_series_users(study).items():
        if names and field not in given and not study.weather:
            yield Fault(f"site.{field}", f"it is needed by {' and '.join(map(quoted, names))}. Give it, or weather.")


def _needs_air(spec: object) -> bool:
    if isinstance(spec, study_pb2.HeatPump):
        return spec.HasField("carnot") and not spec.carnot.HasField("source_c")
    return bool(getattr(spec, "loss_w_per_m2_k", 0))


def _is_name_character(character: str) -> bool:
    # Many scripts write vowels and accents as combining marks.
    return character.isalnum() or character in " _-" or unicodedata.category(character).startswith("M")


def _names(study: study_pb2.Study) -> Iterator[tuple[str, str]]:
    for field in ("buses", "demands", "equipment"):
        for index, item in enumerate(getattr(study, field)):
            yield f"{field}[{index}]", item.name


def _roles(study: study_pb2.Study) -> dict[str, str | None]:
    """What each name stands for; None for a bus with no valid carrier, which has its own fault."""
    return {
        **{demand.name: "a demand" for demand in study.demands},
        **{equipment.name: "other equipment" for equipment in study.equipment},
        **dict.fromkeys(specs_by_name(study, *TANK_KINDS), TANK),
        **{bus.name: BUSES.get(bus.carrier) for bus in study.buses},
    }


def _check_target(
    path: str, owner: str, target: str, allowed: tuple[str, ...], roles: dict[str, str | None]
) -> Iterator[Fault]:
    if target in roles and (roles[target] is None or roles[target] in allowed):
        return
    wanted = " or ".join(allowed).replace(" or ".join(ANY_BUS), "a bus")
    found = f"{quoted(target)} is {roles[target]}" if target in roles else f"nothing is named {quoted(target)}"
    hint = suggestion(target, (name for name, role in roles.items() if role in allowed))
    yield Fault(path, f"{owner}: this must be {wanted}, but {found}. {hint}")


CHECKS = (
    check_names_are_valid,
    check_names_are_unique,
    check_equipment_ports,
    check_demand_ports,
    check_one_grid_per_bus,
    check_supplies_are_not_sized,
    check_group_members,
    check_objectives,
    check_weights,
    check_site_series_are_given,
)

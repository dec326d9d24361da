"""Connections along which heat would have to flow from cold to hot."""

from collections.abc import Iterator

from hotwell_models._errors import Fault
from hotwell_models._inputs.series import SeriesSet
from hotwell_models._inputs.walk import TANK_KINDS, equipment_in, heat_suppliers_in, specs_by_name, supply_temperature_c
from hotwell_proto.v1 import study_pb2


def check_tank_ranges(study: study_pb2.Study) -> Iterator[Fault]:
    for path, name, tank in equipment_in(study, *TANK_KINDS):
        if tank.min_temperature_c > tank.max_temperature_c:
            yield Fault(
                f"{path}.min_temperature_c",
                f'equipment "{name}": min_temperature_c ({tank.min_temperature_c:g}) is above '
                f"max_temperature_c ({tank.max_temperature_c:g}).",
            )


def check_only_heat_buses_have_temperatures(study: study_pb2.Study) -> Iterator[Fault]:
    for index, bus in enumerate(study.buses):
        if bus.HasField("temperature_c") and bus.carrier != study_pb2.CARRIER_HEAT:
            yield Fault(f"buses[{index}].temperature_c", f'bus "{bus.name}": only a heat bus has a temperature.')


def check_closed_tank_suppliers(study: study_pb2.Study) -> Iterator[Fault]:
    for path, name, tank in equipment_in(study, "closed_tank"):
        for supplier, supply_c in _suppliers_of(study, name):
            if supply_c is not None and supply_c < tank.min_temperature_c:
                yield Fault(
                    f"{path}.min_temperature_c",
                    f'equipment "{name}": min_temperature_c ({tank.min_temperature_c:g}) is above what '
                    f'"{supplier}" can deliver ({supply_c:g}).',
                )


def check_open_tank_suppliers(study: study_pb2.Study) -> Iterator[Fault]:
    """Cooler water may be mixed in, as long as something can make up for it."""
    for path, name, tank in equipment_in(study, "open_tank"):
        supplies = [(supply_c or tank.max_temperature_c, supplier) for supplier, supply_c in _suppliers_of(study, name)]
        if supplies and max(supplies)[0] < min(tank.min_temperature_c, tank.max_temperature_c):
            hottest_c, hottest = max(supplies)
            yield Fault(
                f"{path}.min_temperature_c",
                f'equipment "{name}": min_temperature_c ({tank.min_temperature_c:g}) is above what its hottest '
                f'supplier, "{hottest}", can deliver ({hottest_c:g}).',
            )


def check_bus_suppliers(study: study_pb2.Study) -> Iterator[Fault]:
    buses_c = _bus_temperatures_c(study)
    for path, name, spec in heat_suppliers_in(study):
        supply_c = supply_temperature_c(spec)
        for target in spec.heat_to:
            if supply_c is not None and supply_c < buses_c.get(target, supply_c):
                yield Fault(
                    f"{path}.supply_temperature_c",
                    f'equipment "{name}": its heat ({supply_c:g} °C) is cooler than bus "{target}" '
                    f"({buses_c[target]:g} °C).",
                )


def check_carnot_sinks_are_known(study: study_pb2.Study) -> Iterator[Fault]:
    unknown = {b.name for b in study.buses if b.carrier == study_pb2.CARRIER_HEAT and not b.HasField("temperature_c")}
    for path, name, pump in equipment_in(study, "heat_pump"):
        if pump.HasField("carnot") and not pump.HasField("supply_temperature_c"):
            for target in sorted(unknown.intersection(pump.heat_to)):
                yield Fault(
                    f"{path}.carnot",
                    f'equipment "{name}": its COP depends on the temperature that it delivers. Give its '
                    f'supply_temperature_c, or the temperature_c of bus "{target}".',
                )


def check_hot_water_sources(study: study_pb2.Study) -> Iterator[Fault]:
    tanks = specs_by_name(study, *TANK_KINDS)
    coolest_c = _bus_temperatures_c(study) | {name: tank.min_temperature_c for name, tank in tanks.items()}
    for index, demand in enumerate(study.demands):
        tap_c = demand.hot_water.temperature_c
        for source in demand.served_by:
            if demand.HasField("hot_water") and coolest_c.get(source, tap_c) < tap_c:
                field = "min_temperature_c" if source in tanks else "temperature_c"
                yield Fault(
                    f"demands[{index}].hot_water.temperature_c",
                    f'demand "{demand.name}": the tap ({tap_c:g} °C) is hotter than the {field} of "{source}" '
                    f"({coolest_c[source]:g} °C).",
                )


def check_mains_is_colder(study: study_pb2.Study, values: SeriesSet) -> Iterator[Fault]:
    """Every flow of water is a heat divided by a difference from the mains, which must stay above 0."""
    open_tanks = specs_by_name(study, "open_tank")
    limits_c = {f'the min_temperature_c of "{name}"': tank.min_temperature_c for name, tank in open_tanks.items()}
    for demand in study.demands:
        if demand.HasField("hot_water"):
            limits_c[f'the tap temperature of "{demand.name}"'] = demand.hot_water.temperature_c
    for _, name, spec in heat_suppliers_in(study):
        if open_tanks.keys() & set(spec.heat_to) and (supply_c := supply_temperature_c(spec)) is not None:
            limits_c[f'the supply_temperature_c of "{name}"'] = supply_c
    mains = study.site.mains_c
    for what, limit_c in limits_c.items():
        problem = f"is not below {what} ({limit_c:g}), as mains water must be"
        yield from values.faults_where(values[mains] >= limit_c, "site.mains_c", mains, problem)


def _suppliers_of(study: study_pb2.Study, target: str) -> list[tuple[str, float | None]]:
    return [(name, supply_temperature_c(spec)) for _, name, spec in heat_suppliers_in(study) if target in spec.heat_to]


def _bus_temperatures_c(study: study_pb2.Study) -> dict[str, float]:
    return {bus.name: bus.temperature_c for bus in study.buses if bus.HasField("temperature_c")}


CHECKS = (
    check_tank_ranges,
    check_only_heat_buses_have_temperatures,
    check_closed_tank_suppliers,
    check_open_tank_suppliers,
    check_bus_suppliers,
    check_carnot_sinks_are_known,
    check_hot_water_sources,
)

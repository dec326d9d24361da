"""A result small enough to work by hand. Two steps, A and B, repeat over the horizon."""

from google.protobuf.json_format import ParseDict

from hotwell_proto.v1.result_pb2 import Result

# Power balances in A as 100 = 40 + 30 + 10 + 20, and in B as 50 + 8 + 2 = 60.
COLUMNS = {
    ("grid", "import_kw"): (0, 2),
    ("grid", "export_kw"): (20, 0),
    ("fuel", "fuel_kw"): (250, 150),
    ("engine", "power_kw"): (100, 50),
    ("engine", "fuel_kw"): (250, 150),
    ("engine", "heat_kw"): (120, 80),
    ("pump", "heat_kw"): (90, 0),
    ("pump", "power_kw"): (30, 0),
    ("spare", "heat_kw"): (0, 0),
    ("spare", "fuel_kw"): (0, 0),
    ("chiller", "heat_kw"): (40, 20),
    ("chiller", "cooling_kw"): (28, 14),
    ("battery", "charge_kw"): (10, 0),
    ("battery", "discharge_kw"): (0, 8),
    ("battery", "energy_kwh"): (10, 0),
    ("tank", "mass_kg"): (8000, 2000),
    ("tank", "temperature_c"): (80, 70),
    ("tank", "overflow_kg_per_h"): (500, 0),
    ("tank", "loss_kw"): (6, 4),
    ("lights", "demand_kw"): (40, 60),
    ("rooms", "demand_kw"): (100, 80),
    ("offices", "demand_kw"): (28, 14),
}
SIZES = {"engine": 100, "pump": 90, "spare": 0, "chiller": 28, "battery": 20, "tank": 10}
TERMS = {
    "cost": {("fuel", "fuel"): 8000, ("engine", "investment"): 4000, ("grid", "export"): -2000, ("spare", "upkeep"): 0},
    "co2": {("fuel", "fuel"): 350_000, ("grid", "import"): 400},
    "water": {("tank", "water"): 1200},
}


def hand_made(steps=2, step_minutes=60, times=(), named=str, **fields):
    """`named` renames every bus, demand and piece of equipment. `fields` replace those of the result, as JSON."""
    columns = [
        {"name": f"{named(name)}.{quantity}", "values": (list(values) * steps)[:steps]}
        for (name, quantity), values in COLUMNS.items()
    ]
    result = {
        "status": "STATUS_OPTIMAL",
        "minimized": "cost",
        "objective": 10_000,
        "bound": 9950.6,
        "gap": 0.00494,
        "objectives": {objective: sum(terms.values()) for objective, terms in TERMS.items()},
        "breakdowns": {
            objective: {"terms": {f"{named(name)}.{term}": value for (name, term), value in terms.items()}}
            for objective, terms in TERMS.items()
        },
        "sizes": {named(name): size for name, size in SIZES.items()},
        "dispatch": {"step_minutes": step_minutes, "times": list(times)},
        "history": [
            {"stage": "cost", "elapsed_s": 1, "bound": 9000},
            {"stage": "cost", "elapsed_s": 2, "bound": 9950.6, "incumbent": 10_000, "gap": 0.00494},
        ],
        "study": _study(named) | {"horizon": {"steps": steps, "step_minutes": step_minutes}},
    }
    message = ParseDict(result | fields, Result())
    if message.objectives:
        for column in columns:
            message.dispatch.columns.add(**column)
    return message


def without_design(**fields):
    absent = dict.fromkeys(["objective", "bound", "gap", "objectives", "breakdowns", "sizes", "dispatch", "history"])
    return hand_made(**(absent | fields))


def compromise(**arguments):
    """Its cost is 1/4 of the way from utopia to the nadir, and its CO2 1/2. Water has no range."""
    sizes = {arguments.get("named", str)(name): size for name, size in SIZES.items()}
    cheap = {"cost": 9000, "co2": 400_400, "water": 1200}
    clean = {"cost": 13_000, "co2": 300_400, "water": 1200}
    anchors = {
        "cost": {"status": "STATUS_OPTIMAL", "gap": 0.002, "objectives": cheap, "sizes": sizes},
        "co2": {"status": "STATUS_FEASIBLE", "objectives": clean, "sizes": dict.fromkeys(sizes, 7)},
        "water": {"status": "STATUS_OPTIMAL", "gap": 0, "objectives": cheap, "sizes": sizes},
    }
    details = {
        "norm": "NORM_L1",
        "weights": {"cost": 1, "co2": 1, "water": 1},
        "utopia": cheap | {"co2": 300_400},
        "nadir": clean | {"co2": 400_400},
        "distance": 0.75,
        "distance_bound": 0.72009,
        "anchors": anchors,
        "left_out": ["water"],
    }
    return hand_made(minimized="compromise", compromise=details, **arguments)


def _study(named):
    power, gas, cold, tank = map(named, ["power", "gas", "cold", "tank"])
    equipment = {
        "grid": {"grid": {"bus": power}},
        "fuel": {"fuel_supply": {"bus": gas}},
        "engine": {"chp": {"fuel_from": gas, "power_to": power, "heat_to": [tank]}},
        "pump": {"heat_pump": {"size_kw": {"fixed": 90}, "power_from": power, "heat_to": [tank]}},
        "spare": {"boiler": {"fuel_from": gas, "heat_to": [tank]}},
        "chiller": {"absorption_chiller": {"heat_from": [tank], "cooling_to": cold}},
        "battery": {"store": {"bus": power}},
        "tank": {"open_tank": {"min_temperature_c": 60, "max_temperature_c": 90}},
    }
    buses = {power: "CARRIER_ELECTRICITY", gas: "CARRIER_FUEL", cold: "CARRIER_COOLING"}
    demands = {"lights": power, "rooms": tank, "offices": cold}
    return {
        "name": named("school"),
        "currency": "EUR",
        "objectives": ["cost", "co2", "water"],
        "buses": [{"name": name, "carrier": carrier} for name, carrier in buses.items()],
        "demands": [{"name": named(name), "served_by": [hub]} for name, hub in demands.items()],
        "equipment": [{"name": named(name)} | kind for name, kind in equipment.items()],
    }

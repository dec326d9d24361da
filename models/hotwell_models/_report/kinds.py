"""What the report knows of each kind of equipment. A new kind needs one entry in `KINDS`."""

from dataclasses import dataclass
from typing import Literal

AMBIENT_HEAT = "Ambient heat"
CONVERSION_LOSSES = "Conversion losses"
STORAGE_LOSSES = "Storage losses"
_CONDENSING_GAIN = "Condensing gain"

Role = Literal["source", "converter", "tank", "store", "demand"]


@dataclass(frozen=True)
class Port:
    """A way in or out for energy."""

    column: str
    """Its quantity in the dispatch."""
    field: str
    """The field of the kind's message that names the buses or tanks at its other end."""
    word: str = ""
    """Tells apart two ports on the same bus."""


@dataclass(frozen=True)
class Kind:
    label: str
    role: Role
    unit: str = ""
    """Of its size, if it has one."""
    takes: tuple[Port, ...] = ()
    gives: tuple[Port, ...] = ()
    """A machine's first output is the one that its size refers to."""
    gain: str = AMBIENT_HEAT
    """Where the energy comes from when a converter gives more than it takes."""
    level: tuple[str, float] | None = None
    """The quantity that says how full it is, and how much of that one unit of size holds."""

    @property
    def bare_unit(self) -> str:
        return self.unit.partition(" ")[0]

    @property
    def label_in_sentence(self) -> str:
        label = self.label if self.label[1].isupper() else self.label.lower()
        return f"{'an' if label[0] in 'aeiou' else 'a'} {label}"


_FUEL_IN, _HEAT_OUT = Port("fuel_kw", "fuel_from"), Port("heat_kw", "heat_to")

DEMAND = Kind("Demand", "demand", takes=(Port("demand_kw", "served_by"),))

KINDS = {
    "grid": Kind(
        "Grid connection",
        "source",
        takes=(Port("export_kw", "bus", "export"),),
        gives=(Port("import_kw", "bus", "import"),),
    ),
    "fuel_supply": Kind("Fuel supply", "source", gives=(Port("fuel_kw", "bus"),)),
    "solar_collector": Kind("Solar collector field", "source", "m²", gives=(_HEAT_OUT,)),
    "chp": Kind(
        "CHP engine",
        "converter",
        "kW electric",
        (_FUEL_IN,),
        (Port("power_kw", "power_to"), _HEAT_OUT),
        _CONDENSING_GAIN,
    ),
    "boiler": Kind("Boiler", "converter", "kW heat", (_FUEL_IN,), (_HEAT_OUT,), _CONDENSING_GAIN),
    "heat_pump": Kind("Heat pump", "converter", "kW heat", (Port("power_kw", "power_from"),), (_HEAT_OUT,)),
    "absorption_chiller": Kind(
        "Absorption chiller",
        "converter",
        "kW cooling",
        (Port("heat_kw", "heat_from"),),
        (Port("cooling_kw", "cooling_to"),),
        "Chiller gain",
    ),
    "open_tank": Kind("Open tank", "tank", "m³", level=("mass_kg", 1000.0)),
    "closed_tank": Kind("Closed tank", "tank", "m³"),
    "store": Kind(
        "Store",
        "store",
        "kWh",
        (Port("charge_kw", "bus", "charge"),),
        (Port("discharge_kw", "bus", "discharge"),),
        level=("energy_kwh", 1.0),
    ),
}

"""The typical meteorological years that pvlib ships, hour by hour from 1 January."""

from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from hotwell_models._arrays import Array

DAYS_PER_YEAR = 365
HOURS_PER_DAY = 24

MIAMI = "12839.tm2"
GREENSBORO = "723170TYA.CSV"
SAND_POINT = "703165TY.csv"


@dataclass(frozen=True)
class Weather:
    air_c: Array
    irradiance_w_per_m2: Array
    """Global horizontal."""
    wind_m_per_s: Array


@cache
def read_weather(file: str) -> Weather:
    # Imported here, as it takes a second and nothing but the examples needs it.
    from pvlib import iotools

    with resources.as_file(resources.files("pvlib") / "data" / file) as path:
        if file.endswith(".tm2"):
            year, _ = iotools.read_tmy2(path)
            # TMY2 counts temperature and wind in tenths.
            columns = year["DryBulb"] / 10, year["GHI"], year["Wspd"] / 10
        else:
            year, _ = iotools.read_tmy3(path, map_variables=True)
            columns = year["temp_air"], year["ghi"], year["wind_speed"]
    return Weather(*(np.asarray(column, dtype=np.float64) for column in columns))

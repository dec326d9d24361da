"""Made-up but plausible demands and prices for a year of real weather. They are seeded, so every run gives the same."""

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._examples.weather import DAYS_PER_YEAR, GREENSBORO, HOURS_PER_DAY, MIAMI, SAND_POINT, read_weather

HOURS = np.arange(DAYS_PER_YEAR * HOURS_PER_DAY)
HOUR_OF_DAY = HOURS % HOURS_PER_DAY
DAY = HOURS // HOURS_PER_DAY
IS_WEEKEND = DAY % 7 >= 5
# 1 in mid-January, -1 in mid-July.
WINTER = np.cos(2 * np.pi * (DAY - 15) / DAYS_PER_YEAR)

# The shape of a day, as {hour: level}, joined by straight lines.
HOUSEHOLD_POWER = {0: 0.7, 4: 0.55, 7: 1.0, 10: 0.85, 15: 0.9, 19: 1.6, 22: 1.2}
HOT_WATER = {0: 0.3, 3: 0.08, 5: 0.4, 7: 1.9, 10: 1.3, 15: 0.9, 19: 1.6, 22: 0.9}
HEATING = {0: 0.8, 4: 0.85, 7: 1.25, 12: 0.95, 18: 1.1, 22: 0.9}
WHOLESALE_PRICE = {0: 0.8, 4: 0.7, 8: 1.25, 13: 0.95, 19: 1.35, 22: 1.0}


def housing() -> dict[str, Array]:
    """About 200 flats in Miami."""
    weather = read_weather(MIAMI)
    random = np.random.default_rng(1)
    mains_c = _trailing_mean(weather.air_c, 30 * HOURS_PER_DAY)
    cooling_kw = 65 * (_trailing_mean(weather.air_c, 3) - 19) + 0.5 * _trailing_mean(weather.irradiance_w_per_m2, 4)
    return {
        "air_c": weather.air_c,
        "mains_c": mains_c,
        "irradiance_w_per_m2": weather.irradiance_w_per_m2,
        "electricity_kw": 165 * _daily(HOUSEHOLD_POWER) * np.where(IS_WEEKEND, 1.06, 1.0) * _scatter(random, 0.05),
        "hot_water_kg_per_h": 850 * _daily(HOT_WATER) * (1 + 0.1 * WINTER) * _scatter(random, 0.12),
        "cooling_kw": np.maximum(cooling_kw, 0) * _scatter(random, 0.06),
        "import_price_per_kwh": _time_of_use(night=0.07, day=0.09, evening=0.16),
    }


def heat_pump() -> dict[str, Array]:
    """About 200 flats in Greensboro, North Carolina."""
    weather = read_weather(GREENSBORO)
    random = np.random.default_rng(2)
    heat_kw = 32 * _heating_need_k(weather.air_c, weather.irradiance_w_per_m2) + 35 * _daily(HOT_WATER)
    return {
        "air_c": weather.air_c,
        "heat_kw": heat_kw * _scatter(random, 0.06),
        "import_price_per_kwh": _time_of_use(night=0.14, day=0.18, evening=0.32),
    }


def district() -> dict[str, Array]:
    """A town's heat network in the climate of Sand Point, Alaska, with power that is cheap when the wind blows."""
    weather = read_weather(SAND_POINT)
    random = np.random.default_rng(3)
    heat_kw = 600 * _heating_need_k(weather.air_c, weather.irradiance_w_per_m2) + 1200 * _daily(HOT_WATER)
    power_price = 0.055 * _daily(WHOLESALE_PRICE) * np.where(IS_WEEKEND, 0.85, 1.0) * _scatter(random, 0.1)
    return {
        "heat_kw": heat_kw * _scatter(random, 0.04),
        "gas_price_per_kwh": 0.018 + 0.004 * WINTER,
        "import_price_per_kwh": power_price - 0.0003 * _trailing_mean(weather.wind_m_per_s, 6) ** 2,
    }


def _heating_need_k(air_c: Array, irradiance_w_per_m2: Array) -> Array:
    """How far the air, as heavy walls and the sun temper it, is below the 16 °C at which heating starts."""
    felt_c = _trailing_mean(air_c + 0.005 * irradiance_w_per_m2, 6)
    return np.maximum(16 - felt_c, 0) * _daily(HEATING)


def _time_of_use(night: float, day: float, evening: float) -> Array:
    is_peak = (HOUR_OF_DAY >= 17) & (HOUR_OF_DAY < 22) & ~IS_WEEKEND
    return np.select([HOUR_OF_DAY < 6, is_peak], [night, evening], day)


def _daily(shape: dict[int, float]) -> Array:
    """The same day all year, with a mean of 1."""
    levels: Array = np.interp(HOUR_OF_DAY, list(shape), list(shape.values()), period=HOURS_PER_DAY)
    return levels / float(levels.mean())


def _scatter(random: np.random.Generator, spread: float) -> Array:
    """Positive factors near 1 that drift over a few hours."""
    hours = 4
    return np.exp(spread * _trailing_mean(random.standard_normal(HOURS.size), hours) * float(np.sqrt(hours)))


def _trailing_mean(values: Array, hours: int) -> Array:
    """The year is a cycle, so January looks back on December."""
    padded = np.concatenate([values[values.size - hours + 1 :], values])
    return np.convolve(padded, np.full(hours, 1 / hours), mode="valid").astype(np.float64)

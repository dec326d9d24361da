"""The temperature of mains water."""

import numpy as np

from hotwell_models._arrays import Array

F_PER_K = 1.8


def mains_temperature_c(day_of_year: Array, mean_air_c: float, monthly_range_k: float, is_southern: bool) -> Array:
    """The correlation of Christensen and Burch, from the EnergyPlus Engineering Reference, "Water Mains Temperatures".

    `mean_air_c` is the year's mean, and `monthly_range_k` its warmest month's mean less its coldest's. Days count
    from 1. We move the seasons by half a year south of the equator, and keep the water from freezing.
    """
    above_44_f = mean_air_c * F_PER_K + 32 - 44
    ratio, lag_days = 0.4 + 0.01 * above_44_f, 35 - above_44_f
    season = np.sin(np.radians(0.986 * (day_of_year - 15 - lag_days) + (90 if is_southern else -90)))
    mains_c: Array = np.maximum(mean_air_c + 6 / F_PER_K + max(ratio, 0) * monthly_range_k / 2 * season, 0.0)
    return mains_c

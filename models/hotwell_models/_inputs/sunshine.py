"""Irradiance on a tilted plane, by pvlib's position of the sun and its Hay-Davies sky."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hotwell_models._arrays import Array
from hotwell_models._inputs.datafile import Location
from hotwell_models._inputs.timeline import DAY_S
from hotwell_models._inputs.weather.record import Plane

# Nearer the horizon, dividing by this would turn a small error on the horizontal into a large beam.
LEAST_COS_ZENITH = 0.065
SECONDS_PER_DEGREE = DAY_S / 360


@dataclass(frozen=True)
class Sky:
    """Irradiance in W/m², and where and when it holds."""

    location: Location
    utc_s: Array
    """The moment, in seconds since 1970, for each value."""
    global_horizontal: Array
    diffuse: Array | None = None
    direct_normal: Array | None = None

    def on_plane(self, plane: Plane, albedo: float) -> Array:
        from pvlib import irradiance

        ghi = np.maximum(self.global_horizontal, 0)
        if plane.tilt_deg == 0:
            return ghi
        zenith_deg, azimuth_deg, outside_air = self._sun
        if self.diffuse is None:
            dhi = irradiance.erbs(ghi, zenith_deg, np.asarray(self._times.day_of_year))["dhi"]
        else:
            dhi = np.clip(self.diffuse, 0, ghi)
        dni = self.direct_normal
        if dni is None or self.diffuse is None:
            dni = (ghi - dhi) / np.maximum(np.cos(np.radians(zenith_deg)), LEAST_COS_ZENITH)
        dni = np.where(ghi > 0, np.clip(dni, 0, outside_air), 0)
        total = irradiance.get_total_irradiance(
            *plane, zenith_deg, azimuth_deg, dni, ghi, dhi, dni_extra=outside_air, albedo=albedo, model="haydavies"
        )
        return np.asarray(total["poa_global"], dtype=np.float64)

    def hours_after_noon(self) -> float:
        """How long after solar noon the irradiance is centred: near 0, unless its clock or its place is wrong."""
        solar_s = self.utc_s + SECONDS_PER_DEGREE * self.location.longitude + _equation_of_time_s(self.utc_s)
        turns = np.exp(2j * np.pi * (solar_s / DAY_S - 0.5))
        return float(np.angle(np.sum(self.global_horizontal * turns)) * 12 / np.pi)

    @cached_property
    def _times(self) -> Any:
        import pandas as pd

        return pd.to_datetime(self.utc_s.astype(np.int64), unit="s", utc=True)

    @cached_property
    def _sun(self) -> tuple[Array, Array, Array]:
        from pvlib import irradiance, solarposition

        place = self.location
        sun = solarposition.get_solarposition(self._times, place.latitude, place.longitude, place.altitude_m)
        outside_air = irradiance.get_extra_radiation(self._times)
        return sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy(), outside_air.to_numpy()


def _equation_of_time_s(seconds: Array) -> Array:
    """How far a sundial is ahead of the mean sun."""
    from pvlib import solarposition

    return np.asarray(60 * solarposition.equation_of_time_spencer71(day_of_year(seconds)), dtype=np.float64)


def day_of_year(seconds: Array) -> Array:
    """From 1, for seconds since 1970."""
    days = (seconds // DAY_S).astype(np.int64).astype("datetime64[D]")
    return np.asarray(days - days.astype("datetime64[Y]") + np.timedelta64(1, "D")).astype(np.float64)

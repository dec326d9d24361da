"""The map projection ETRS89 / LCC Europe (EPSG:3034), in which the German reference years state their place."""

import math

SEMI_MAJOR_AXIS_M = 6378137.0
FLATTENING = 1 / 298.257222101
STANDARD_PARALLELS_DEG = (35.0, 65.0)
ORIGIN_DEG = (52.0, 10.0)
ORIGIN_M = (4_000_000.0, 2_800_000.0)

_ECCENTRICITY = math.sqrt(FLATTENING * (2 - FLATTENING))


def latitude_longitude_deg(easting_m: float, northing_m: float) -> tuple[float, float]:
    """The inverse of the conformal conic projection with two standard parallels."""
    first, second = map(math.radians, STANDARD_PARALLELS_DEG)
    cone = math.log(_parallel_radius(first) / _parallel_radius(second)) / (_isometric(second) - _isometric(first))
    equator_m = SEMI_MAJOR_AXIS_M * _parallel_radius(first) / cone * math.exp(cone * _isometric(first))
    east_m = easting_m - ORIGIN_M[0]
    south_of_apex_m = equator_m * math.exp(-cone * _isometric(math.radians(ORIGIN_DEG[0]))) - northing_m + ORIGIN_M[1]
    isometric = math.log(equator_m / math.hypot(east_m, south_of_apex_m)) / cone
    latitude = 0.0
    for _ in range(6):  # Each round gains two digits.
        latitude = math.atan(math.sinh(isometric + _ECCENTRICITY * math.atanh(_ECCENTRICITY * math.sin(latitude))))
    return math.degrees(latitude), ORIGIN_DEG[1] + math.degrees(math.atan2(east_m, south_of_apex_m) / cone)


def _parallel_radius(latitude: float) -> float:
    return math.cos(latitude) / math.sqrt(1 - (_ECCENTRICITY * math.sin(latitude)) ** 2)


def _isometric(latitude: float) -> float:
    return math.atanh(math.sin(latitude)) - _ECCENTRICITY * math.atanh(_ECCENTRICITY * math.sin(latitude))

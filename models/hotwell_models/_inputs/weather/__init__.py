"""Weather files, told apart by their content."""

import re
from collections.abc import Callable

from hotwell_models._inputs.datafile import ReadSettings, file_error
from hotwell_models._inputs.weather import dwd_try, epw, nsrdb, pvgis, tmy2, tmy3
from hotwell_models._inputs.weather.record import Record, WeatherFile, weather_file
from hotwell_models._inputs.weather.sheet import Sheet, opening_of

FORMAT_NAMES = "EPW, TMY2, TMY3, PVGIS, NSRDB or TRY"

_FORMATS: tuple[tuple[re.Pattern[str], Callable[[Sheet], Record]], ...] = (
    (epw.SIGNATURE, epw.read),
    (tmy3.SIGNATURE, tmy3.read),
    (tmy2.SIGNATURE, tmy2.read),
    (nsrdb.SIGNATURE, nsrdb.read),
    (pvgis.CSV_SIGNATURE, pvgis.read_csv),
    (pvgis.JSON_SIGNATURE, pvgis.read_json),
    (dwd_try.SIGNATURE, dwd_try.read),
)
_FIXED_BY_THE_FORMAT = ("date_order", "time_column", "stamps", "step_minutes", "sheet", "header_row")


def read_weather(name: str, content: bytes, settings: ReadSettings) -> WeatherFile | None:
    """None if the file is in no weather format. Raises `InputError` if it is in one, and damaged."""
    opening = opening_of(content)
    for signature, read in _FORMATS:
        if signature.search(opening):
            for setting in _FIXED_BY_THE_FORMAT:
                if getattr(settings, setting) is not None:
                    raise file_error(name, None, f"this is a weather file, whose format settles {setting}. Remove it.")
            sheet = Sheet.decoded(name, content, settings)
            return weather_file(sheet, read(sheet))
    return None

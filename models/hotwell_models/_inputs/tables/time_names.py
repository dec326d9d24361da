"""What a column's name says about the time in it."""

import re

from hotwell_models._inputs.tables.stamps import ZONE_HOURS

_TIME = r"time|timestamp|datetime|stamp|zeit|uhrzeit|zeitstempel|zeitpunkt|heure|hora|ora|tijd|tid|horodate|epoch|mtu"
_DATE = r"date|datum|dato|fecha"
_PARTS = {
    "year": r"year|yr|yyyy|jahr|année|annee|año|anno|jaar",
    "month": r"month|mon|mo|mm|monat|mois|mes|mese|maand",
    "day": r"day|dy|dd|tag|jour|día|dia|giorno|dag",
    "hour": r"hours?|hr|hh|he|stunde|heure|hora|ora|uur|hoy",
    "minute": r"minutes?|min|mi|minuto",
    "period": r"period|periode|periodo|interval|sp|timestep|quarter|viertelstunde",
}
_END = r"end|ending|ended|ende|endtime|enddate|bis|to|until|fin|fine|hasta|tot|he"
_START = r"start|starting|starttime|startdate|begin|beginning|beginn|anfang|von|ab|from|début|debut|inicio|inizio|van"
# Words that may stand beside that of a time without making it something else, as "run" in "run time" would.
_QUALIFIER = (
    rf"{_END}|{_START}|{'|'.join(ZONE_HOURS)}|local|settlement|delivery|trading|mess|simulation|sim|elapsed|unix|excel"
    r"|reading|read|of|the|year|day|in|and|s|ms|h|min|seconds|hours|minutes|no|number|index|opr"
)

_SYMBOL_FOR_TIME = re.compile(r"t ?(?:[\[(/_]|in )\s?(?:s|sec|min|h)[\])]?")


def _words(name: str) -> list[str]:
    outside_brackets = re.sub(r"[\[({][^\[({]*?[\])}]", " ", name)
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", outside_brackets).casefold())


def _is_named(name: str, pattern: str) -> bool:
    words = _words(name)
    return any(re.fullmatch(pattern, word) for word in words) and all(
        re.fullmatch(f"{pattern}|{_QUALIFIER}", word, re.IGNORECASE) for word in words
    )


def names_a_time(name: str) -> bool:
    return _is_named(name, f"{_TIME}|{_DATE}") or bool(_SYMBOL_FOR_TIME.fullmatch(name))


def part_named(name: str) -> str | None:
    """`year`, `month`, `day`, `hour`, `minute` or `period`, if the column is named as that part of a time."""
    if names_a_time(name) and not _is_named(name, _PARTS["hour"]):
        return None
    return next((part for part in reversed(_PARTS) if _is_named(name, _PARTS[part])), None)


def names_a_day_of_the_year(name: str) -> bool:
    return "".join(_words(name)) in ("doy", "dayofyear", "dayoftheyear", "jday", "julianday")


def names_an_end(name: str) -> bool:
    return _mentions(name, _END) and not _mentions(name, _START)


def names_a_start(name: str) -> bool:
    return _mentions(name, _START)


def _mentions(name: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in _words(re.sub(r"[\[\](){}]", " ", name)))


def zone_named(name: str) -> str | None:
    """`UTC`, `UTC+1`, `CET` or `CET/CEST`, as found in the name."""
    zones = "|".join(zone for zone in ZONE_HOURS if zone not in ("Z", "WEST", "WET"))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).upper()
    found = re.search(rf"(?<![A-Z])(?:{zones})(?:[/_](?:{zones})|\s?[-+]\d\d?(?::?\d\d)?)?(?![A-Z])", spaced)
    return found[0].replace("_", "/") if found else None

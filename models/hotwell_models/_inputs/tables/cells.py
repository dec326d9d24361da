"""What a single cell holds, judged without its neighbours."""

import re
from enum import Enum, auto

from hotwell_models._inputs.tables.stamps import parse_stamp

MISSING_WORDS = frozenset(
    {"", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "n/e", "n/d", "n.d.", "nan", "-nan", "<na>", "null"}
    | {"none", "missing", "k.a.", "n.v.", "#n/a", "#nv", "#n/d", "#n/b", "\\n"}
)
LONGEST_NUMBER = 64
# Stands in a workbook's cell, spelt like its other errors.
UNCALCULATED = "#FORMULA_WITHOUT_VALUE!"

_MEASURE = (
    r"(?:(?:kilo|mega|giga)?watts?(?:[ -]?(?:hours?|stunden?))?|[kmg]?w[ -]?hrs?"
    r"|[kmg]?(?:w|wh|j|va|var|varh|btu|pa|cal)(?:_?(?:el|th|e|p))?|mmbtu|therms?|[°º]\s?[cfk]?|deg\.?\s?[cfk]?|℃|℉"
    r"|[cfkvalgtm%]|kg|lb|m[23²³]|m\^[23]|ft[23²³]|ccf|mcf|lit(?:re|er)s?|gal|gpm|tons?|m?bar|hpa|hz|mm|km|mph"
    r"|s|secs?|seconds?|min|minutes?|h|hrs?|hours?|d|[€$£¥¢p]|eur|usd|gbp|chf|[dns][oke]k|pln|czk|ct|cents?|kr)"
)
UNIT = re.compile(rf"{_MEASURE}(?:\s?(?:/|·|\*|per )\s?\(?{_MEASURE}\)?){{0,3}}", re.IGNORECASE)
_AFFIXED = re.compile(r"([-+(]?)([€$£¥]?) ?([-+(]?[\d.,][\d.,' ]*(?:[eE][-+]?\d+)?)\s?(.*?)(\)?)")
_PLAIN_CHARACTERS = str.maketrans(
    {"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "\u200e": "", "\u200f": ""}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # Full-width forms.
)


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # The second form of grouping is the Indian one: 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


NUMBER_WITH = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class Kind(Enum):
    GAP = auto()
    NUMBER = auto()
    STAMP = auto()
    WORD = auto()


def kind_of(cell: str) -> Kind:
    if cell.casefold() in MISSING_WORDS:
        return Kind.GAP
    if is_number(cell):
        return Kind.NUMBER
    if parse_stamp(cell):
        return Kind.STAMP
    return Kind.NUMBER if is_number(bare_number(cell)[0]) else Kind.WORD


def is_number(text: str) -> bool:
    return len(text) <= LONGEST_NUMBER and any(pattern.fullmatch(text) for pattern in NUMBER_WITH.values())


def bare_number(cell: str) -> tuple[str, str]:
    """A cell without its unit and with its sign in front, and the unit: `($1.50)` gives `-1.50` and `$`."""
    if len(cell) > LONGEST_NUMBER:
        return cell, ""
    text = cell.translate(_PLAIN_CHARACTERS).removeprefix("'")
    text = re.sub(r"(?<=[\d.])[dD](?=[-+]\d+$)", "E", text)  # Fortran's exponent.
    if not (match := _AFFIXED.fullmatch(text)):
        return text, ""
    sign, currency, digits, unit, closing = match.groups()
    digits = sign + digits.strip()
    if closing and digits.startswith("("):
        digits = "-" + digits[1:]
    else:
        unit += closing
    if unit == "-":
        digits, unit = "-" + digits, ""
    return (digits, currency + unit) if not unit or UNIT.fullmatch(currency + unit) else (text, "")

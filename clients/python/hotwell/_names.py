"""Names as users write them: short enum values, and the nearest one to a misspelling."""

import difflib
from collections.abc import Collection
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from google._upb._message import EnumDescriptor as NativeEnumDescriptor
    from google.protobuf.descriptor import EnumDescriptor

Enum: TypeAlias = "EnumDescriptor | NativeEnumDescriptor"

MAX_COMPARED_CHARS = 100


def short_names(enum: Enum) -> dict[str, int]:
    """`{"l1": 1, ...}` for `NORM_L1`. The zero value stands for "not given" and has no name."""
    prefix = enum.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {value.name.removeprefix(prefix).lower(): value.number for value in enum.values if value.number}


def short_name(enum: Enum, number: int) -> str | None:
    """None for the zero value. A value from a newer service is shown as its number."""
    names = {value: name for name, value in short_names(enum).items()}
    return names.get(number, str(number)) if number else None


def suggest(wrong: str, valid: Collection[str]) -> str:
    """The nearest valid name, and all of them when none is near."""
    wrong = wrong[:MAX_COMPARED_CHARS]
    if near := difflib.get_close_matches(wrong.lower(), valid, n=1):
        return f'did you mean "{near[0]}"?'
    nearest = difflib.get_close_matches(wrong.lower(), valid, n=1, cutoff=0)[0]
    return f'the nearest is "{nearest}", of {", ".join(valid)}'

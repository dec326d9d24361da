"""A checked study with its series as arrays: what the model and the verifier both start from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hotwell_models._arrays import Array
from hotwell_proto.v1 import study_pb2

HOURS_PER_YEAR = 8760.0


@dataclass(frozen=True)
class SizeLimits:
    """The sizes that a piece of equipment may have when it is built."""

    least: float
    most: float
    unit: str
    most_is_default: bool = False


@dataclass(frozen=True)
class Case:
    """One study, ready to solve or verify."""

    study: study_pb2.Study
    """A copy with scalar defaults filled in, the series of the site, of each collector and of `carnot` set, and group
    members marked optional."""
    steps: int
    step_hours: float
    arrays: Mapping[bytes, Array]
    """The values of each series, by `series_key`. A series that is not given is all zeros."""
    size_limits: Mapping[str, SizeLimits]
    """For each piece of equipment that has a size."""
    annuities: Mapping[str, float]
    """For each piece of equipment that has a size, the share of its investment paid per year."""
    times: tuple[str, ...] = ()
    """The start of each step in ISO 8601, where the series say."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def series(self, series: study_pb2.Series) -> Array:
        """One value per step."""
        return self.arrays[series_key(series)]

    @property
    def annual_hours_per_step(self) -> float:
        """The hours of a year that one step stands for in running totals."""
        return HOURS_PER_YEAR / self.steps


def series_key(series: study_pb2.Series) -> bytes:
    """Equal series share one array."""
    return series.SerializeToString(deterministic=True)


def kind_of(equipment: study_pb2.Equipment) -> tuple[str, Any]:
    """The name of the equipment's kind, and that kind's message."""
    kind = str(equipment.WhichOneof("kind"))
    return kind, getattr(equipment, kind)

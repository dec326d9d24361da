"""The errors that the library raises."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input."""

    field: str
    """A path from the study, such as `equipment[2].chp.min_load`, or from the options: `options.gap`."""
    message: str
    """The cause. A fault in a data file starts with `FILE:LINE: `."""


class InputError(ValueError):
    """The study, its files or the options cannot be used."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(tuple(faults))
        self.faults = tuple(faults)

    def __str__(self) -> str:
        return "\n".join(f"{f.field}: {f.message}" if f.field else f.message for f in self.faults)


class EngineError(RuntimeError):
    """An engine failed or contradicted itself, so nothing that it found is reported."""

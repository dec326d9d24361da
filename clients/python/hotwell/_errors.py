"""The errors that the client raises."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input."""

    field: str
    """A path from the request, such as `study.equipment[2].chp.min_load` or `options.gap`. It may be empty."""
    message: str
    """The cause."""
    place: str = ""
    """Where to look, such as `study.yaml:14: equipment "tank"`. It may be empty."""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class HotwellError(Exception):
    """The base of every error that the client raises."""


class InputError(HotwellError):
    """A study, a file or an option cannot be used."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__(tuple(faults))
        self.faults = tuple(faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class ServiceError(HotwellError):
    """A call or a job failed for another reason than its input."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message, code)
        self.message = message
        self.code = code
        """The name of the gRPC status code, such as `UNAVAILABLE`."""

    def __str__(self) -> str:
        return self.message

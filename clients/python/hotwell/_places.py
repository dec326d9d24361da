"""Turns a field's path into the place where a user will find it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from hotwell._errors import Fault
from hotwell._yaml_message import FieldPath
from hotwell_proto.v1.study_pb2 import Study

PATH_PART = re.compile(r'\[(\d+)\]|\["([^"]*)"\]|([^.\[\]]+)')


@dataclass(frozen=True)
class Source:
    """The file that a study was read from."""

    file: Path
    lines: Mapping[FieldPath, int]

    def line_of(self, path: FieldPath) -> int | None:
        """The line of a field, or of the nearest thing around it when the field itself was left out."""
        return next((self.lines[path[:end]] for end in range(len(path), 0, -1) if path[:end] in self.lines), None)


def parse_path(field: str) -> FieldPath:
    return tuple(int(index) if index else key or name for index, key, name in PATH_PART.findall(field))


def format_path(path: FieldPath) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).removeprefix(".")


def study_fault(study: Study, source: Source | None, path: FieldPath, message: str, line: int | None = None) -> Fault:
    """A fault that reads `study.yaml:14: equipment "tank": FIELD: MESSAGE`."""
    places = []
    if source:
        line = line or source.line_of(path)
        places.append(f"{source.file}:{line}" if line else str(source.file))
    inner = path
    if owner := _owner(study, path):
        places.append(owner)
        inner = path[2:]
        message = message.removeprefix(f"{owner}: ")
    names = [part for part in inner if isinstance(part, str)]
    if names and not message.startswith(f"{names[-1]} "):
        places.append(format_path(inner))
    return Fault(format_path(("study", *path)), message, ": ".join(places))


def _owner(study: Study, path: FieldPath) -> str | None:
    """`equipment "tank"`, for a path into a named member of one of the study's lists."""
    match path:
        case (str(name), int(index), *_) if name in Study.DESCRIPTOR.fields_by_name:
            members = getattr(study, name) if Study.DESCRIPTOR.fields_by_name[name].is_repeated else ()
            if index < len(members) and hasattr(members[index], "name") and members[index].name:
                return f'{members[index].DESCRIPTOR.name.lower()} "{members[index].name}"'
    return None

"""A result as files: summary.json, dispatch.csv, and the same for each anchor."""

import contextlib
import csv
import json
import math
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from google.protobuf.message import Message

from hotwell._errors import Fault, InputError, ServiceError
from hotwell._names import short_name
from hotwell_proto.v1.result_pb2 import Dispatch, Result

SUMMARY_FILE = "summary.json"
DISPATCH_FILE = "dispatch.csv"
ANCHORS_DIRECTORY = "anchors"


def write_result(result: Result, directory: str | os.PathLike[str]) -> None:
    """Write a result's files into a directory, in place of those of an earlier result."""
    directory = Path(directory)
    directory.mkdir(parents=True, exist_ok=True)
    _remove_result(directory)
    for name, anchor in result.compromise.anchors.items():
        write_result(anchor, directory / ANCHORS_DIRECTORY / plain_file_name(name))
    if result.HasField("dispatch"):
        with _replacing(directory / DISPATCH_FILE) as file:
            _write_dispatch(result.dispatch, file)
    # The summary goes first and comes last, so the files beside one are always its own.
    with _replacing(directory / SUMMARY_FILE) as file:
        file.write(json.dumps(_summary(result), indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def check_writable(directory: Path) -> None:
    """Find out now, and without creating anything, whether a result could be written."""
    try:
        existing = next(path for path in (directory, *directory.parents) if path.exists() or path.is_symlink())
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError([Fault("", f"cannot be written: {str(error.strerror).lower()}", str(directory))]) from None
    blocked = [path for path in (directory / SUMMARY_FILE, directory / DISPATCH_FILE) if path.is_dir()]
    blocked += [path for path in (directory / ANCHORS_DIRECTORY,) if path.is_file()]
    if blocked:
        raise InputError([Fault("", "is in the way of the result", str(path)) for path in blocked])


def plain_file_name(name: str) -> str:
    """A name from a service, which must not lead out of the directory that the user chose."""
    if name in ("", "..") or Path(name).name != name:
        raise ServiceError(f'the service sent "{name}" as the name of a file', "INTERNAL")
    return name


def _remove_result(directory: Path) -> None:
    """Other files of the user's stay."""
    anchors = [path for path in (directory / ANCHORS_DIRECTORY).glob("*") if path.is_dir() and not path.is_symlink()]
    for parent in (directory, *anchors):
        (parent / SUMMARY_FILE).unlink(missing_ok=True)
        (parent / DISPATCH_FILE).unlink(missing_ok=True)
    for parent in (*anchors, directory / ANCHORS_DIRECTORY):
        with contextlib.suppress(OSError):
            parent.rmdir()


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[TextIO]:
    """A reader never sees half a file."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with partial.open("w", encoding="utf-8", newline="") as file:
            yield file
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _write_dispatch(dispatch: Dispatch, file: TextIO) -> None:
    columns: dict[str, Any] = {"time": dispatch.times} if dispatch.times else {}
    columns |= {column.name: column.values for column in dispatch.columns}
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))  # A float is written as its repr, which reads back unchanged.


def _summary(result: Result) -> dict[str, Any]:
    summary = _as_json(result, skip=("breakdowns", "dispatch", "compromise", "history"))
    summary["breakdown"] = {name: _as_json(terms)["terms"] for name, terms in sorted(result.breakdowns.items())}
    has_dispatch = result.HasField("dispatch")
    summary["steps"] = max((len(column.values) for column in result.dispatch.columns), default=None)
    summary["step_minutes"] = result.dispatch.step_minutes if has_dispatch else None
    if result.HasField("compromise"):
        summary |= _as_json(result.compromise)
    summary["history"] = [_as_json(progress) for progress in result.history]
    return summary


def _as_json(message: Message, skip: tuple[str, ...] = ()) -> dict[str, Any]:
    """Every field under its own name, so that a field added to the schema appears unasked."""
    fields: dict[str, Any] = {}
    for field in message.DESCRIPTOR.fields:
        if field.name in skip:
            continue
        value = getattr(message, field.name)
        if field.message_type and field.message_type.GetOptions().map_entry:
            value_field = field.message_type.fields_by_name["value"]
            fields[field.name] = {key: _json_value(value_field, value[key]) for key in sorted(value)}
        elif field.is_repeated:
            fields[field.name] = [_json_value(field, item) for item in value]
        elif field.has_presence and not message.HasField(field.name):
            fields[field.name] = None
        else:
            fields[field.name] = _json_value(field, value)
    return fields


def _json_value(field: Any, value: Any) -> Any:
    if isinstance(value, Result):
        return _summary(value)
    if isinstance(value, Message):
        return _as_json(value)
    if field.enum_type:
        return short_name(field.enum_type, value)
    return None if isinstance(value, float) and not math.isfinite(value) else value

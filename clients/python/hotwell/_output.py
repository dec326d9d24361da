"""A result as files: summary.json, dispatch.csv, the same for each anchor, and its reports."""

import contextlib
import csv
import io
import json
import os
import tempfile
from pathlib import Path
from typing import Any

from hotwell._errors import Fault, InputError, ServiceError
from hotwell._result_json import to_summary
from hotwell_proto.v1.result_pb2 import Dispatch, Result

SUMMARY_FILE = "summary.json"
DISPATCH_FILE = "dispatch.csv"
ANCHORS_DIRECTORY = "anchors"
REPORT_FILES = {"html": "report.html", "xlsx": "report.xlsx"}
RESULT_FILES = (SUMMARY_FILE, DISPATCH_FILE, *REPORT_FILES.values())
TIME_COLUMN = "time"


def write_result(result: Result, directory: str | os.PathLike[str]) -> None:
    """Write a result's files into a directory, in place of those of an earlier result."""
    directory = Path(directory)
    directory.mkdir(parents=True, exist_ok=True)
    _remove_result(directory)
    for name, anchor in result.compromise.anchors.items():
        # With the study, an anchor's directory can be reported on by itself.
        complete = Result(study=result.study) if result.HasField("study") and not anchor.HasField("study") else Result()
        complete.MergeFrom(anchor)
        write_result(complete, directory / ANCHORS_DIRECTORY / plain_file_name(name))
    if result.HasField("dispatch"):
        replace_file(directory / DISPATCH_FILE, _dispatch_csv(result.dispatch).encode())
    # The summary goes first and comes last, so the files beside one are always its own.
    summary = json.dumps(to_summary(result), indent=2, ensure_ascii=False, allow_nan=False) + "\n"
    replace_file(directory / SUMMARY_FILE, summary.encode())


def replace_file(path: Path, content: bytes) -> None:
    """A reader never sees half a file."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def check_writable(directory: Path) -> None:
    """Find out now, and without creating anything, whether a result could be written."""
    try:
        existing = next(path for path in (directory, *directory.parents) if path.exists() or path.is_symlink())
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise InputError([Fault("", f"cannot be written: {str(error.strerror).lower()}", str(directory))]) from None
    blocked = [directory / name for name in RESULT_FILES if (directory / name).is_dir()]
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
        for name in RESULT_FILES:
            (parent / name).unlink(missing_ok=True)
    for parent in (*anchors, directory / ANCHORS_DIRECTORY):
        with contextlib.suppress(OSError):
            parent.rmdir()


def _dispatch_csv(dispatch: Dispatch) -> str:
    columns: dict[str, Any] = {TIME_COLUMN: dispatch.times} if dispatch.times else {}
    columns |= {column.name: column.values for column in dispatch.columns}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))  # A float is written as its repr, which reads back unchanged.
    return text.getvalue()

"""Times the reading of data files, and the refusal of those past a limit, and prints a Markdown table.

Usage: python benchmarks/reading.py [WORD ...]
Only the cases whose name holds every word are run. The files are made in memory, and each outcome is checked. Times are
processor seconds of `hotwell_models.inspect`, with its libraries already loaded.
"""

import io
import random
import sys
import time
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

import openpyxl

import hotwell_models
from hotwell_proto.v1 import study_pb2

YEAR = 365 * 24 * 12
HEADER = ("time", "power [kW]", "heat [kW]", "air [°C]")


def rows(count: int) -> Iterator[tuple[datetime, float, float, float]]:
    uniform = random.Random(1).uniform
    for row in range(count):
        when = datetime(2015, 1, 1) + timedelta(minutes=5 * row)
        yield when, round(uniform(0, 900), 3), round(uniform(0, 400), 2), round(uniform(-10, 35), 1)


def text(count: int) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in (HEADER, *rows(count))).encode()


def workbook(count: int) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (HEADER, *rows(count)):
        sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def oversized_workbook() -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 250_000_001)
    return content.getvalue()


# By name: how the file is made, and words that the outcome must hold.
CASES: dict[str, tuple[Callable[[], bytes], str]] = {
    "A year of 5-minute rows, as text": (lambda: text(YEAR), f"{YEAR} rows"),
    "Ten times as many, as text": (lambda: text(10 * YEAR), f"{10 * YEAR} rows"),
    "A year of 5-minute rows, as a workbook": (lambda: workbook(YEAR), f"{YEAR} rows"),
    "Refused: size": (lambda: b"1\n" * 50_000_001, "larger than 100 MB"),
    "Refused: rows": (lambda: b"1\n" * 1_100_001, "more than 1,100,000 rows"),
    "Refused: columns": (lambda: (b"1," * 2001 + b"\n") * 3, "more than 2,000 columns"),
    "Refused: cells": (lambda: (b"1," * 100 + b"\n") * 130_000, "more than 12,000,000 cells"),
    "Refused: a long line": (lambda: b"1" * 1_000_001, "a line is longer"),
    "Refused: a workbook's unpacked size": (oversized_workbook, "unpacks to more than 250 MB"),
}


def outcome_of(content: bytes) -> str:
    try:
        return f"{hotwell_models.inspect(content, study_pb2.FileSettings(file='file')).rows} rows"
    except hotwell_models.InputError as error:
        return str(error)


def main(words: list[str]) -> None:
    outcome_of(text(24))
    print("| File | MB | Seconds |\n|---|---:|---:|")
    for name, (make, expected) in CASES.items():
        if all(word in name for word in words):
            content = make()
            started = time.process_time()
            outcome = outcome_of(content)
            seconds = time.process_time() - started
            if expected not in outcome:
                sys.exit(f"{name}: expected {expected!r}, and got {outcome!r}.")
            print(f"| {name} | {len(content) / 1e6:.1f} | {seconds:.2f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

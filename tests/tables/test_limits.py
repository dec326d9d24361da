"""Limits, and what reading loads. Its speed is measured by benchmarks/reading.py."""

import io
import subprocess
import sys
import zipfile

import pytest
from tables.reading import refusal


def oversized_workbook():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<worksheet/>")
        archive.filelist[0].file_size = 300_000_000
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: bytes(100_000_001), "larger than 100 MB"),
        (lambda: b"1\n" * 1_100_001, "more than 1,100,000 rows"),
        (lambda: (b"1," * 2001 + b"\n") * 3, "more than 2,000 columns"),
        (lambda: (b"1," * 100 + b"\n") * 130_000, "more than 12,000,000 cells"),
        (lambda: b"1" * 1_000_001, "a line is longer than 1,000,000"),
        (oversized_workbook, "unpacks to more than 250 MB"),
    ],
)
def test_a_file_past_a_limit_is_refused(make, words):
    assert words in refusal(make())


def test_plain_text_loads_no_heavy_library():
    script = (
        "import sys; from hotwell_models._inputs.tables import read_table;"
        "read_table('a', b'time,kw\\n2025-01-01T00:00,1');"
        "print({'pandas', 'openpyxl', 'charset_normalizer'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "set()\n"
    )

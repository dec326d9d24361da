"""Fills a long sheet of numbers, many times quicker than a call to XlsxWriter for each cell."""

import io
import re
import zipfile

from hotwell_models._arrays import Array

_ROWS_PER_WRITE = 2000


def with_rows(workbook: bytes, sheet_number: int, rows: Array) -> bytes:
    """Put `rows` under a sheet's header.

    The sheet must hold only its header and the last of the rows. That row fixes the sheet's extent and is the pattern
    for the others, so every detail of the format is still XlsxWriter's.
    """
    path, output = f"xl/worksheets/sheet{sheet_number}.xml", io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            if name != path:
                target.writestr(name, source.read(name))
        xml = source.read(path).decode()
        start, end = xml.rindex("<row "), xml.rindex("</sheetData>")
        pattern = re.sub(r' r="([A-Z]*)\d+"', r' r="\1#"', re.sub("<v>[^<]*</v>", "<v>%r</v>", xml[start:end]))
        with target.open(path, "w") as sheet:
            sheet.write(xml[:start].encode())
            for first in range(0, len(rows), _ROWS_PER_WRITE):
                numbered = enumerate(rows[first : first + _ROWS_PER_WRITE].tolist(), start=first + 2)
                sheet.write(
                    "".join(pattern.replace("#", str(number)) % tuple(row) for number, row in numbered).encode()
                )
            sheet.write(xml[end:].encode())
    return output.getvalue()

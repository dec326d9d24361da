"""Reads one table: CSV, text or xlsx, as meters, markets, simulators and spreadsheets write it.

The bytes become a grid of cells (`decoding` and `delimited`, or `workbook`), the grid a table (`layout`, `header`,
`wide`), its cells values (`numbers`) and times (`time_columns`), and the times a clock (`timeline`).
"""

from hotwell_models._inputs.tables.limits import MOST_BYTES, MOST_ROWS
from hotwell_models._inputs.tables.read import read_table

__all__ = ["MOST_BYTES", "MOST_ROWS", "read_table"]

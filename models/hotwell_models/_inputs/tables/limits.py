"""How large a table may be. Each limit is well above real use, and bounds the memory and time that a file can take."""

from hotwell_models._inputs.tables.source import Source

MOST_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 250_000_000
MOST_STYLE_BYTES = 20_000_000
# Ten years of 5-minute steps, or a full worksheet.
MOST_ROWS = 1_100_000
MOST_COLUMNS = 2_000
MOST_CELLS = 12_000_000
MOST_YEARS = 100


def check_shape(source: Source, rows: int, columns: int, cells_read: int = 0) -> None:
    if rows > MOST_ROWS:
        raise source.error(None, f"the file has more than {MOST_ROWS:,} rows. Keep only the year that is needed.")
    if columns > MOST_COLUMNS:
        raise source.error(None, f"the file has more than {MOST_COLUMNS:,} columns. Keep only those that are needed.")
    if max(rows * columns, cells_read) > MOST_CELLS:
        raise source.error(None, f"the file has more than {MOST_CELLS:,} cells. Keep only the columns that are needed.")

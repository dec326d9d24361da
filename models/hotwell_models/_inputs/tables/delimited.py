"""Splits text into cells, at the separator that makes sense of it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from hotwell_models._inputs.spelling import quoted
from hotwell_models._inputs.tables.cells import UNIT, Kind, is_number, kind_of
from hotwell_models._inputs.tables.limits import MOST_COLUMNS, check_shape
from hotwell_models._inputs.tables.source import Grid, Source, set_one_of, spread
from hotwell_models._inputs.tables.time_names import part_named

ONE_COLUMN = ""
SPACES = " "
# Of two that make equally good sense, the earlier is taken.
SEPARATORS = ("\t", ";", "|", ONE_COLUMN, ",", SPACES)
NAMED_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";", "none": ONE_COLUMN}
SAMPLED_LINES = 60
SAMPLED_CHARACTERS = 1000
LONGEST_LINE = 500 * MOST_COLUMNS
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_WHOLE_LINE = re.compile(r'"((?:[^"]|"")*+)"')


def split_text(source: Source, text: str) -> Grid:
    check_shape(source, text.count("\n"), 0)
    declared = re.match(r'"?sep=(.)"?[;,\t]*\n', text, re.IGNORECASE)  # Excel's own hint.
    if declared:
        text = text[declared.end() - 1 :]
    lines = text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        raise source.error(None, f"a line is longer than {LONGEST_LINE:,} characters, so this is not a table.")
    if _is_quoted_whole(lines):
        lines = [match[1].replace('""', '"') if (match := _WHOLE_LINE.fullmatch(line)) else line for line in lines]
        text = "\n".join(lines)
    separator = _stated_separator(source)
    if separator is None:
        separator = declared[1] if declared and declared[1] != '"' else _likely_separator(source, lines)

    rows: list[list[str]] = []
    numbers: list[int] = []
    numbered: Iterator[tuple[int, list[str]]]
    if separator in (ONE_COLUMN, SPACES):
        numbered = enumerate(_split_unquoted(lines, separator), start=1)
    else:
        numbered = _split_csv(source, text, separator)
    widest = 0
    for number, row in numbered:
        if len(row) > widest:
            widest = len(row)
            check_shape(source, len(lines) - 1, widest)
        rows.append(row)
        numbers.append(number)
    return Grid(rows, numbers, separator)


def _is_quoted_whole(lines: list[str]) -> bool:
    """A spreadsheet that expects semicolons takes each line of a CSV file as one cell, and saves it so."""
    sample = spread([line for line in lines if line], SAMPLED_LINES)
    return 2 * sum(',""' in line and bool(_WHOLE_LINE.fullmatch(line)) for line in sample) > len(sample)


def _split_csv(source: Source, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, or a quote that is never closed would swallow the rest of the file. Padding after one is harmless.
    text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            yield line, [cell.strip() for cell in row]
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(line, f"this is not valid CSV ({error}). Look for a stray quotation mark.") from None


def _split_unquoted(lines: list[str], separator: str) -> Iterator[list[str]]:
    if separator == ONE_COLUMN:
        yield from (_split_line(line, separator) for line in lines)
        return
    width = Counter(len(line.split()) for line in spread(lines, SAMPLED_LINES)).most_common(1)[0][0]
    for line in lines:
        cells = _split_line(line, separator)
        if len(cells) > width:
            # In a header, a unit in brackets belongs to the name before it, and names may hold single spaces.
            others = (re.split(gap, line.strip().lstrip("# ")) for gap in (r"(?<!\s)\s++(?![\[(])", r"\s{2,}"))
            cells = next((other for other in others if len(other) == width), cells)
        yield cells


def _split_line(line: str, separator: str) -> list[str]:
    if separator == ONE_COLUMN:
        return [line.strip().strip('"').strip()]
    if separator == SPACES:
        return [inside.strip() or bare for inside, bare in _WORD.findall(line)] if '"' in line else line.split()
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _stated_separator(source: Source) -> str | None:
    if not (stated := source.settings.separator):
        return None
    separator = NAMED_SEPARATORS.get(stated.casefold(), stated)
    if len(separator) > 1 or separator in ('"', "\n", "\r", "\0"):
        raise source.error(None, f"`separator` must be one character, tab, space or none, not {quoted(stated)}.")
    return separator


def _likely_separator(source: Source, lines: list[str]) -> str:
    """The one that leaves the most digits in cells that are numbers or times."""
    filled = [line for line in lines if line and not line.isspace()]
    # Comments may outnumber the rows of a short file. The last of them is often the header.
    comments = next((index for index, line in enumerate(filled) if not line.startswith("#")), 0)
    sample = [line[:SAMPLED_CHARACTERS] for line in spread(filled[max(comments - 1, 0) :], SAMPLED_LINES)]

    def sense(separator: str) -> int:
        rows = [_split_line(line, separator) for line in sample]
        if separator != ONE_COLUMN and sum(len(row) > 1 for row in rows) < len(rows) / 4:
            return -1
        # A time alone is no table, though 00:00:00,5 would pass for one.
        wanted = (Kind.NUMBER,) if separator == ONE_COLUMN else (Kind.NUMBER, Kind.STAMP)
        values = (cell for row in rows for cell in row if kind_of(cell) in wanted)
        return sum(c.isdigit() for cell in values for c in cell)

    senses = {separator: sense(separator) for separator in SEPARATORS}
    best = max(senses, key=senses.__getitem__)
    if best == SPACES:
        # Spaces also part the digits of a title from its words, so they must win clearly.
        rival = max(SEPARATORS[:-1], key=senses.__getitem__)
        is_everywhere = rival in ("\t", ";", "|") and sum(rival in line for line in sample) > len(sample) / 2
        # Commas may be decimal marks, but not in a header.
        is_everywhere |= rival == "," and all("," in line for line in sample) and not re.search(r"\d", sample[0])
        is_spaced = sum(bool(re.search(r"\d\s+[-+.\d]", line)) for line in sample) >= len(sample) / 4
        if is_everywhere or not is_spaced or senses[rival] >= 0.9 * senses[SPACES]:
            best = rival
    if best in (ONE_COLUMN, ",") and senses[","] >= 0 and _is_one_number_a_line(sample):
        return _comma_or_one_column(source, filled)
    if best == ONE_COLUMN and _is_evenly_spaced(sample):
        problem = f"{quoted(sample[-1])} is ambiguous: its spaces may mark thousands or part columns."
        raise source.error(None, f"{problem} {set_one_of('separator: none', 'separator: space')}")
    return best


def _is_evenly_spaced(sample: list[str]) -> bool:
    """Whether every line, the header too, has the same number of spaces inside it."""
    counts = {line.strip().count(" ") for line in sample}
    return len(counts) == 1 and counts != {0} and is_number(sample[-1].strip())


def _is_one_number_a_line(sample: list[str]) -> bool:
    with_digits_first = [line.strip() for line in sample if re.match(r"\s*[-+]?\d", line)]
    return sum(map(is_number, with_digits_first)) > 0.9 * len(with_digits_first)


def _comma_or_one_column(source: Source, lines: list[str]) -> str:
    """Whether `1,5` is one cell or two."""
    first = next((index for index, line in enumerate(lines) if is_number(line.strip())), 0)
    first = max(first, int(bool(source.settings.header_row)))
    if source.settings.decimal_mark in (",", "comma"):
        return ONE_COLUMN
    if first:
        header = lines[first - 1][:SAMPLED_CHARACTERS]
        is_name_and_unit = UNIT.fullmatch(header.strip().partition(", ")[2]) and not part_named(header.split(",")[0])
        return "," if len(_split_line(header, ",")) > 1 and not is_name_and_unit else ONE_COLUMN
    if any("," not in line or re.search(r",0\d", line) for line in lines):
        return ONE_COLUMN
    raise source.error(
        None,
        f"{quoted(lines[0].strip())} is ambiguous: it may be one number or two columns, and there is no header. "
        + set_one_of("separator: none", "separator: comma"),
    )

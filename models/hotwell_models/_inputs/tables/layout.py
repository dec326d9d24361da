"""Finds the rows of data among titles, headers, remarks and footers."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import zip_longest

from hotwell_models._inputs.tables.cells import UNIT, Kind, kind_of
from hotwell_models._inputs.tables.header import LONGEST_NAME, Header, is_rule, read_header, unit_in
from hotwell_models._inputs.tables.source import Grid, Source, Table, lines_phrase, set_one_of, spread

SAMPLED_ROWS = 100
# Titles and footers are sought no further than this from the ends of the file.
MOST_MARGIN_ROWS = 500
HOURS_A_DAY = 24
_SUMMARY = re.compile(
    r"(grand |annual |sub)?(totals?|totale|totaal|totalt|sum|summe|summa|somme|suma|gesamt\w*|average|avg|mean"
    r"|mittel\w*|durchschnitt|moyenne|min|max|minimum|maximum|time of m(ax|in)imum|count|合计|合計|итого)\b",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"#(?![\w/]+[!?]$|N/?[A-Z]$)|//")  # But not a spreadsheet's #DIV/0! or #N/A.

_INFINITY = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE)
_FAILED_READING = re.compile(r"err|error|fail(ed)?|invalid|fehler", re.IGNORECASE)
_UNIT_IN_TITLE = re.compile(
    r"\b(?:values?|data|figures|units?|werte|angaben|einheit)(?: are)?(?: in|:) ([^\s,;)]+)", re.I
)


@dataclass(frozen=True)
class _Pattern:
    """Where the usual row of data has its numbers and its times."""

    numbers: tuple[int, ...]
    stamps: tuple[int, ...]
    has_labels: bool = False
    """The rows of data themselves start like totals or comments: "Total load", or "#7"."""

    def is_aside(self, row: list[str]) -> bool:
        return not self.has_labels and _looks_aside(row)

    def is_full(self, row: list[str]) -> bool:
        return all(kind is Kind.STAMP for kind in _kinds(row, self.stamps)) and all(
            kind is Kind.NUMBER for kind in _kinds(row, self.numbers)
        )

    def is_sound(self, row: list[str]) -> bool:
        """Data beyond doubt, though perhaps with gaps."""
        if self.is_aside(row):
            return False
        if self.stamps:
            return Kind.STAMP in _kinds(row, self.stamps)
        kinds = _kinds(row, self.numbers)
        return Kind.NUMBER in kinds and Kind.WORD not in kinds

    def is_damaged(self, row: list[str]) -> bool:
        """Data with a bad cell. At either end of the table, it must not pass for a header or a footer."""
        if self.is_aside(row) or row[0].endswith(":"):
            return False
        kinds = _kinds(row, self.numbers)
        if self.stamps:
            return Kind.NUMBER in kinds and Kind.WORD not in kinds
        is_failed_reading = all(_FAILED_READING.fullmatch(cell) for cell in row)
        return (
            kinds.count(Kind.NUMBER) >= kinds.count(Kind.WORD) or is_failed_reading or bool(_INFINITY.fullmatch(row[0]))
        )


def find_table(source: Source, grid: Grid) -> Table:
    rows, lines = grid.rows, grid.lines
    filled = [index for index, row in enumerate(rows) if any(row)]
    if not filled:
        raise source.error(1, "the file is empty.")
    stated = source.settings.header_row
    below = [index for index in filled if lines[index] > (stated or 0)]
    if not below or (len(filled) == 1 and all(kind_of(cell) is not Kind.NUMBER for cell in rows[filled[0]])):
        raise source.error(lines[filled[0]], "the file has a header and no rows.")
    pattern = _usual_pattern([rows[index] for index in spread(below, SAMPLED_ROWS)])
    if pattern is None:
        # With no number anywhere, the plainest reading gives the most helpful messages about the cells.
        pattern = _Pattern(tuple(range(len(rows[filled[0]]))), ())
        body = below if stated is not None else below[1:]
    else:
        body = below[0 if stated == 0 else _first_of_data(rows, below, pattern) :]
        body = body[: _count_of_data(rows, body, pattern)]

    above = [index for index in filled[: 4 * MOST_MARGIN_ROWS] if index < body[0]]
    header = read_header(source, grid, above, pattern.numbers, pattern.stamps)
    if titles := [lines[index] for index in above if index not in header.rows]:
        source.note(f"skipped above the data: {lines_phrase(titles)}.")
        header = _with_unit_of_title(source, grid, above, header, pattern)
    if footers := [lines[index] for index in filled if index > body[-1]]:
        source.note(f"skipped below the data, as totals or remarks: {lines_phrase(footers)}.")

    empty = sorted({*range(body[0], body[-1])} - {*body}) if body[-1] - body[0] >= len(body) else []
    body = _without_remarks(source, grid, body, header, pattern)
    if not pattern.stamps:
        leading = list(range(above[-1] + 1, body[0])) if above else []
        body = sorted(body + _empty_rows_that_are_gaps(source, grid, len(body), leading, empty))
    return _table(source, grid, body, header, pattern)


def _with_unit_of_title(source: Source, grid: Grid, above: list[int], header: Header, pattern: _Pattern) -> Header:
    """`All values in MW`. Among several columns it is not clear which are meant."""
    if any(header.units[column] for column in pattern.numbers if column < len(header.units)):
        return header
    for index in (index for index in above[:MOST_MARGIN_ROWS] if index not in header.rows):
        found = _UNIT_IN_TITLE.search(" ".join(grid.rows[index])[:LONGEST_NAME])
        if found and len(unit := found[1].rstrip(".")) > 1 and UNIT.fullmatch(unit):
            if len(pattern.numbers) > 1 or not header.names:
                source.note(f"line {grid.lines[index]} says {unit}, which is not applied. Set `unit` where it holds.")
                return header
            source.note(f"the unit {unit} is taken from line {grid.lines[index]}.")
            return replace(header, units=[unit if k in pattern.numbers else old for k, old in enumerate(header.units)])
    return header


def _kinds(row: list[str], columns: tuple[int, ...]) -> list[Kind]:
    return [kind_of(row[column]) if column < len(row) else Kind.GAP for column in columns]


def _looks_aside(row: list[str]) -> bool:
    """Like a total or a comment."""
    return bool(_SUMMARY.match(next(filter(None, row), "")) or _COMMENT.match(row[0]))


def _usual_pattern(sample: list[list[str]]) -> _Pattern | None:
    votes: Counter[_Pattern] = Counter()
    for row in sample:
        kinds = [kind_of(cell) for cell in row]
        numbers, stamps = (tuple(i for i, k in enumerate(kinds) if k is kind) for kind in (Kind.NUMBER, Kind.STAMP))
        if numbers or stamps:
            votes[_Pattern(numbers, stamps)] += len(numbers) + 2 * len(stamps) if numbers else 1
    # In a tie the later row wins, as the earlier may be a header.
    if (usual := max(reversed(votes), key=votes.__getitem__, default=None)) is None:
        return None
    full = [row for row in sample if usual.is_full(row)]
    return replace(usual, has_labels=2 * sum(map(_looks_aside, full)) > len(full))


def _first_of_data(rows: list[list[str]], filled: list[int], pattern: _Pattern) -> int:
    """Its position in `filled`."""
    first = next(position for position, index in enumerate(filled) if pattern.is_full(rows[index]))
    while first:
        row = rows[filled[first - 1]]
        if first > 1 and _tells_names_apart(row, rows[filled[first - 2]], pattern):
            break
        if not pattern.is_sound(row) and not (first > 1 and _is_word_under_a_name(row, rows[filled[first - 2]])):
            # With times in the table, a row without one is a header, even of numbers, unless a header precedes it.
            has_header = first > 1 and all(k is Kind.WORD for k in _kinds(rows[filled[first - 2]], pattern.numbers))
            if (is_rule(row) and row != ["-"]) or not pattern.is_damaged(row) or (pattern.stamps and not has_header):
                break
        first -= 1
    if pattern.stamps:
        # A bad row near the top must not turn the good ones above it into titles.
        for position in range(first):
            row = rows[filled[position]]
            if {*_kinds(row, pattern.stamps)} == {Kind.STAMP} and Kind.NUMBER in _kinds(row, pattern.numbers):
                return position
    return first


def _tells_names_apart(row: list[str], above: list[str], pattern: _Pattern) -> bool:
    """A second row of the header, though of numbers: `height,10,80` under `variable,wind,wind`."""
    names = [above[column] for column in pattern.numbers if column < len(above)]
    is_labelled = pattern.stamps == (0,) and row[0].replace("_", "").isalpha()
    return is_labelled and len(set(names)) < len(names) and all(kind_of(name) is Kind.WORD for name in names)


def _is_word_under_a_name(row: list[str], above: list[str]) -> bool:
    """In a file of one column, a bad first value looks like a header under a title."""
    if len(row) != 1 or len(above) != 1 or is_rule(row) or is_rule(above) or _COMMENT.match(above[0]):
        return False
    word, name = row[0][:LONGEST_NAME], re.split(r"[\[(]", above[0])[0].strip()
    return " " not in word + name and not unit_in(word) and not UNIT.fullmatch(word)


def _count_of_data(rows: list[list[str]], body: list[int], pattern: _Pattern) -> int:
    def is_date_of_export(position: int) -> bool:
        stands_apart = body[position] > body[position - 1] + 1
        return bool(pattern.stamps) and stands_apart and sum(map(bool, rows[body[position]])) == 1

    count = len(body)
    while count > 1 and (not pattern.is_sound(rows[body[count - 1]]) or is_date_of_export(count - 1)):
        count -= 1
    while count < len(body):
        row = rows[body[count]]
        if pattern.stamps:
            # Numbers with no time at all are a total.
            is_data = pattern.is_damaged(row) and any(row[column] for column in pattern.stamps if column < len(row))
        else:
            is_one_word_a_cell = len(row) > max(pattern.numbers) and not any(" " in cell for cell in row)
            is_remark = pattern.is_aside(row) or is_rule(row) or not all(row)
            is_data = pattern.is_damaged(row) or (is_one_word_a_cell and not is_remark)
        if not is_data or body[count] != body[count - 1] + 1:
            break
        count += 1
    # What is too long for a footer is data, and its faults are reported.
    return count if len(body) - count <= MOST_MARGIN_ROWS else len(body)


def _without_remarks(source: Source, grid: Grid, body: list[int], header: Header, pattern: _Pattern) -> list[int]:
    """Drops comments, and the headers in the middle of exports that were joined."""
    headers = [grid.rows[index] for index in header.rows]
    remarks = {
        index
        for index in body[1:]
        if (row := grid.rows[index]) in headers or (_COMMENT.match(row[0]) and not pattern.has_labels)
    }
    if remarks:
        source.note(
            f"skipped as a comment or a repeated header: {lines_phrase(sorted(grid.lines[i] for i in remarks))}."
        )
    return [index for index in body if index not in remarks]


def _empty_rows_that_are_gaps(
    source: Source, grid: Grid, count: int, leading: list[int], empty: list[int]
) -> list[int]:
    """Without times, the choice moves every later row by a step. Whole days are the best evidence."""
    if not leading + empty:
        return []
    whole_days = [gaps for gaps in ([], empty, leading + empty) if (count + len(gaps)) % HOURS_A_DAY == 0]
    is_double_spaced = len(empty) >= count - 1 > 1
    is_one_column = max(map(len, grid.rows)) == 1
    gaps = whole_days[0] if whole_days else empty if is_one_column and not is_double_spaced else []
    if gaps or empty:
        outcome = "read as a step without a value" if gaps else "skipped, not counted as a step"
        source.note(f"an empty row is {outcome}: {lines_phrase([grid.lines[index] for index in gaps or empty])}.")
    return gaps


def _table(source: Source, grid: Grid, body: list[int], header: Header, pattern: _Pattern) -> Table:
    rows = [grid.rows[index] for index in body]
    lines = [grid.lines[index] for index in body]
    names, units = header.names, header.units
    if grid.separator is not None:
        usual_width = Counter(map(len, rows)).most_common(1)[0][0]
        width = len(names) or usual_width
        for row, line in zip(rows, lines, strict=True):
            if len(row) > width and any(row[width:]):
                cause = "A decimal comma needs quotation marks, or semicolons between the columns. "
                raise source.error(
                    line,
                    f"the row has {len(row)} cells and {'the header' if names else 'most rows have'} {width}. "
                    + (cause if grid.separator == "," else "")
                    + set_one_of("separator", "header_row").replace("Set", "If the file is right, set"),
                )
            # Where spaces separate, a blank cell leaves no trace, and those after it would slip into its column.
            if grid.separator == " " and 0 < len(row) <= max(pattern.numbers, default=0):
                raise source.error(
                    line, f"the row has {len(row)} cells of {width}, and it is not clear which they are."
                )
        short = [line for row, line in zip(rows, lines, strict=True) if any(row) and len(row) < usual_width]
        if 0 < len(short) < len(rows) / 10 and usual_width > 2:
            source.note(f"fewer cells than the other rows, so the last are taken as blank: {lines_phrase(short)}.")
    if not names:
        source.note("there is no header, so the columns are named by their position, from 1.")

    columns = list(zip_longest(*rows, fillvalue=""))
    columns += [("",) * len(rows)] * (len(names) - len(columns))
    table = Table([], [], [], lines)
    taken: set[str] = set()
    for position, (cells, name, unit) in enumerate(zip_longest(columns, names, units, fillvalue=""), start=1):
        if name or any(cells):
            table.names.append(_unique(name or str(position), position, taken, names.count(name) > 1 and bool(name)))
            table.units.append(unit)
            table.columns.append(cells)
    return table


def _unique(name: str, position: int, taken: set[str], is_shared: bool) -> str:
    """Every column of a shared name gets its position, so that the bare name picks none of them."""
    while is_shared or name in taken:
        name, is_shared = f"{name} ({position})", False
    taken.add(name)
    return name

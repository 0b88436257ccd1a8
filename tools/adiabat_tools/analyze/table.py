"""Finds the table in a sheet: its columns of values, and what is written above each."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from adiabat_tools.analyze.cells import Floats, clock_times, kind_of, numbers, spread
from adiabat_tools.analyze.files import Sheet

LEAST_ROWS = 8
MAX_COLUMNS = 100
HEADING_ROWS = 3  # group names, names, units
LONE_UNIT = re.compile(r"(?:\W|deg(?:rees?)?)? ?[CFK]|m?s|sec|min|m?V|%|(?i:celsius|fahrenheit)")


@dataclass
class Column:
    number: int  # from 1
    name: str
    unit: str  # as typed in or beside the cells
    is_clock: bool
    values: Floats  # NaN where a row has none

    def __str__(self) -> str:
        return f"column {self.number}" + (f" ({self.name})" if self.name else "")


@dataclass
class Table:
    columns: list[Column]
    lines: NDArray[np.int64]  # of each row
    preamble: str  # whatever stands above it


def find_table(sheet: Sheet) -> Table | None:
    lines = [line for line, row in enumerate(sheet.rows, 1) if "".join(row).strip()]
    rows = [sheet.rows[line - 1] for line in lines]
    kinds = _kinds(rows)
    first = _first_row(rows, kinds) if kinds else len(rows)
    if len(rows) - first < LEAST_ROWS:
        return None
    above, rows = rows[:first], rows[first:]
    names = _names(above[-HEADING_ROWS:], kinds)
    columns = []
    for index, kind in kinds.items():
        cells = [row[index] if index < len(row) else "" for row in rows]
        values, unit = clock_times(cells) if kind == "clock" else numbers(cells)
        if index + 1 not in kinds:
            unit = unit or _unit_beside(rows, index)
        columns.append(Column(index + 1, names.get(index, ""), unit, kind == "clock", values))
    preamble = "\n".join(" ".join(row) for row in above[-100:])
    return Table(columns, np.array(lines[first:]), preamble)


def _kinds(rows: list[list[str]]) -> dict[int, str]:
    """The columns that are filled at least a fifth as often as the fullest, by index."""
    seen = Counter(
        (index, kind)
        for row in spread(rows)
        for index, cell in enumerate(row[:MAX_COLUMNS])
        if (kind := kind_of(cell))
    )
    most = max(seen.values(), default=0)
    kinds = {index: kind for (index, kind), n in reversed(seen.most_common()) if n > most / 5}
    return dict(sorted(kinds.items()))


def _first_row(rows: list[list[str]], kinds: dict[int, str]) -> int:
    """Where rows begin to look like the readings, and go on doing so."""

    def fits(row: list[str]) -> bool:
        right = sum(i < len(row) and kind_of(row[i]) == kind for i, kind in kinds.items())
        return right >= min(len(kinds), 2)

    def stamped(row: list[str]) -> bool:
        first = min(kinds)
        return kinds[first] == "clock" and first < len(row) and kind_of(row[first]) == "clock"

    for index, row in enumerate(rows):
        if fits(row) and sum(map(fits, rows[index : index + 5])) >= 4:
            # A clock counts from the first row, also if the reading beside it is missing.
            while index and len(rows[index - 1]) == len(row) > 1 and stamped(rows[index - 1]):
                index -= 1
            return index
    return len(rows)


def _names(rows: list[list[str]], kinds: dict[int, str]) -> dict[int, str]:
    """The words over each column, from the heading rows that reach across the table."""
    names: dict[int, list[str]] = {index: [] for index in kinds}
    for height, row in enumerate(reversed(rows)):
        cells = {i: row[i].strip(" \t#") for i in kinds if i < len(row)}
        words = {i: cell for i, cell in cells.items() if cell and not kind_of(cell)}
        # A title fills only the first cell, and a setting is a label with its value.
        is_lone = len(kinds) > 1 and list(words) == [min(kinds)]
        is_title = is_lone and (height > 0 or len(words[min(kinds)]) > len("Time (min)"))
        is_setting = any(map(kind_of, cells.values())) or any(w[-1] == ":" for w in words.values())
        if is_title or (height and (is_setting or len(cells) < len(kinds))):
            break
        if len(cells) == len(kinds) and not is_setting:
            for index, word in words.items():
                names[index].insert(0, word[:60])
        # Only a row of units or channel numbers needs the row above to explain it.
        if all(re.search(r"[^\W\d]{4}", " ".join(names[i])) for i in words) and len(words) > 1:
            break
    return {index: " ".join(words) for index, words in names.items()}


def _unit_beside(rows: list[list[str]], index: int) -> str:
    """Some loggers give the unit a column of its own."""
    beside = Counter(row[index + 1].strip() for row in spread(rows) if index + 1 < len(row))
    usual = [cell for cell, count in beside.items() if count > beside.total() / 2]
    return usual[0] if usual and LONE_UNIT.fullmatch(usual[0]) else ""

"""Chooses the time column and turns it into seconds."""

from dataclasses import dataclass

import numpy as np

from adiabat.errors import Refused
from adiabat_tools.analyze import labels
from adiabat_tools.analyze.cells import Floats
from adiabat_tools.analyze.table import LEAST_ROWS, Column

# A clock starts again after 12 or 24 hours, shown with or without seconds, or after an hour.
CLOCK_PERIODS = (720, 1440, 3600, 43200, 86400)
CALENDAR_S = 1e6  # a time past this counts from some epoch, not from the start of the log


@dataclass
class Times:
    seconds: Floats  # of each row of the table; NaN where it has none
    column: Column | None
    unit: str
    doubt: str = ""  # a warning, if the unit had to be judged


def could_be_time(column: Column) -> bool:
    """It runs one way, at a pace that varies far less than a rise's does."""
    steps = _steps(column)
    if len(steps) < LEAST_ROWS - 1 or not steps.any():
        return False
    if column.is_clock:
        return True
    if labels.degrees(column) or np.mean(steps >= 0) < 0.9:
        return False
    if labels.says(column, labels.TIME) or labels.time_unit(column):
        return True
    slow, fast = np.quantile(steps, [0.15, 0.9])
    return bool(slow > 0 and fast <= 12 * slow)


def newest_first(steps: Floats) -> bool:
    return bool(np.sum(steps < 0) > np.sum(steps > 0))


def _steps(column: Column) -> Floats:
    steps = np.diff(column.values[np.isfinite(column.values)])
    return -steps if newest_first(steps) else steps


def _only_counts(column: Column) -> bool:
    if column.is_clock or labels.time_unit(column) or labels.says(column, labels.TIME):
        return False
    return bool(np.mean(_steps(column) == 1) > 0.9)


def _merit(column: Column) -> tuple[bool, bool, bool, bool, float]:
    steps = _steps(column)
    return (
        not _only_counts(column),
        bool(labels.time_unit(column)),
        column.is_clock or labels.says(column, labels.TIME),
        bool(np.mean(steps > 0) > 0.9),
        -round(float(np.std(steps) / np.mean(np.abs(steps))), 1),
    )


def find_times(
    columns: list[Column], chosen: Column | None, unit: str | None, step_s: float | None
) -> Times:
    candidates = [column for column in columns if could_be_time(column) and len(columns) > 1]
    column = chosen or max(candidates, key=_merit, default=None)
    if step_s and (column is None or _only_counts(column)):
        if column is None:
            return Times(np.arange(len(columns[0].values), dtype=np.float64) * step_s, None, "s")
        return Times(step_s * (column.values - np.nanmin(column.values)), None, "s")
    if column is None or not _steps(column).any():
        raise Refused(
            "no-time",
            "No column holds times. Give the seconds between readings with --step, "
            "or name the column with --time-column.",
        )
    values = _unwrapped(column) if column.is_clock else column.values
    doubt = f"--step was not used: {column} holds the times." if step_s else ""
    unit = unit or labels.time_unit(column)
    if not unit:
        unit = _judged_unit(column, values)
        if unit != "s":
            doubt = (
                f"The times in {column} have no unit, and were taken as {unit} from their span. "
                "If that is wrong, give --time-unit."
            )
    seconds = values * labels.TIME_UNITS_S[unit]
    if column.is_clock or np.nanmedian(seconds) > CALENDAR_S:
        seconds = seconds - np.nanmin(seconds)
    # To the millisecond, if that loses nothing: a day's fraction is never exactly a second.
    fine = np.median(_steps(column)) * labels.TIME_UNITS_S[unit] < 0.1
    return Times(np.round(seconds, 6 if fine else 3), column, unit, doubt)


def _unwrapped(column: Column) -> Floats:
    values = column.values.copy()
    known = np.isfinite(values)
    steps = np.diff(values[known])
    direction = -1 if newest_first(steps) else 1
    steps *= direction
    usual = np.median(steps[steps > 0])
    for index in np.flatnonzero(steps < 0):
        periods = [p for p in CLOCK_PERIODS if 0 <= steps[index] + p <= 3 * usual]
        if periods or steps[index] < -43200:
            steps[index] += (periods or [86400])[0]
    values[known] = direction * np.concatenate([[0], np.cumsum(steps)])
    return values


def _judged_unit(column: Column, values: Floats) -> str:
    """A run lasts from a few minutes to a few hours, and is read at least every minute or two."""
    known = values[np.isfinite(values)]
    low, middle, high = np.quantile(known, [0.02, 0.5, 0.98])
    span = high - low
    step = span / len(known)
    if _only_counts(column) and (span < 300 or labels.says(column, labels.COUNTER)):
        raise Refused(
            "ambiguous",
            f"The only times are in {column}, which counts in ones and has no unit. "
            "Give the seconds between readings with --step, or the unit with --time-unit.",
        )
    if span < 0.1 or (middle > 20_000 and step < 0.002):  # a spreadsheet's serial dates
        return "d"
    if span < 3:
        return "h"
    if span < 150:
        return "min"
    return "ms" if (step > 80 and span > 1e5) or middle > 1e11 else "s"

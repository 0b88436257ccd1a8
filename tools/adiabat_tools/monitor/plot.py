"""The last quarter of an hour of bucket, jacket and heater, drawn in braille dots."""

from collections import deque
from itertools import pairwise

import plotille  # type: ignore[import-untyped]

from adiabat.hints import Fields

SPAN_S = 900
MIN_SPAN_S = 60
MIN_RANGE_K = 0.02  # any finer, and a steady bucket's noise would look like an event
MARGIN = 9  # columns for the scale
NO_DOTS = "\u2800"  # some fonts draw it as eight rings
HEATER_ROWS = 3
MIN_ROWS = HEATER_ROWS + 5
# In drawing order: the bucket goes on top of a jacket that follows it closely.
COLOURS = {"jacket_c": "yellow", "bucket_c": "cyan", "drive_percent": "red"}
LEGEND = {
    "bucket_c": "bucket {:.4f} °C",
    "jacket_c": "jacket {:.4f} °C",
    "drive_percent": "heater {:.0f} %",
}


class LivePlot:
    def __init__(self) -> None:
        self._readings: deque[tuple[float, Fields]] = deque()

    def add(self, time_s: float, status: Fields) -> None:
        self._readings.append((time_s, status))
        while time_s - self._readings[0][0] > SPAN_S:
            self._readings.popleft()

    def latest_s(self) -> float | None:
        return self._readings[-1][0] if self._readings else None

    def draw(self, columns: int, rows: int) -> list[str]:
        """At most `rows` lines, with ANSI colours. A small window gets the legend alone."""
        if not self._readings:
            return []
        width = columns - MARGIN - 1
        if rows < MIN_ROWS or width < 20:
            return [self._legend()]
        span_s = max(MIN_SPAN_S, self._readings[-1][0] - self._readings[0][0])
        water = ("jacket_c", "bucket_c")
        low, high = self._range_c()
        cooling = any((s.get("drive_percent") or 0) < 0 for _, s in self._readings)
        least = -100 if cooling else 0
        upper = self._panel(water, width, rows - HEATER_ROWS - 2, span_s, low, high)
        lower = self._panel(("drive_percent",), width, HEATER_ROWS, span_s, least, 100)
        ago = f" {int(span_s) // 60}:{int(span_s) % 60:02} ago "
        return [
            self._legend(),
            *_scaled(upper, f"{high:.3f}", f"{low:.3f}"),
            *_scaled(lower, "100 %", f"{least} %"),
            " " * (MARGIN - 1) + "└" + ago.ljust(width - 4, "─") + " now",
        ]

    def _range_c(self) -> tuple[float, float]:
        """All of the bucket, and the jacket now: its climb from cold would flatten the rise."""
        shown = [status.get("bucket_c") for _, status in self._readings]
        shown.append(self._readings[-1][1].get("jacket_c"))
        known = [reading for reading in shown if reading is not None] or [20.0]
        middle = (min(known) + max(known)) / 2
        half = max(1.1 * (max(known) - min(known)), MIN_RANGE_K) / 2
        return middle - half, middle + half

    def _legend(self) -> str:
        latest = self._readings[-1][1]
        return "   ".join(
            plotille.color(form.format(latest[key]), fg=COLOURS[key])
            for key, form in LEGEND.items()
            if latest.get(key) is not None
        )

    def _panel(
        self, keys: tuple[str, ...], width: int, rows: int, span_s: float, low: float, high: float
    ) -> list[str]:
        # The canvas counts in dots, two across and four down for each character.
        canvas = plotille.Canvas(width, rows, 0, 0, 2 * width, 4 * rows)
        start_s = self._readings[-1][0] - span_s
        x_scale, y_scale = (2 * width - 1) / span_s, (4 * rows - 1) / (high - low)
        for key in keys:
            for (t0, before), (t1, after) in pairwise(self._readings):
                if before.get(key) is not None and after.get(key) is not None:
                    x0, x1 = (t0 - start_s) * x_scale, (t1 - start_s) * x_scale
                    # A reading that is off the scale runs just outside the canvas.
                    y0, y1 = (
                        min(max((status[key] - low) * y_scale, -1), 4 * rows)
                        for status in (before, after)
                    )
                    canvas.line(x0, y0, x1, y1, color=COLOURS[key])
        return canvas.plot("\n").replace(NO_DOTS, " ").split("\n")


def _scaled(lines: list[str], top: str, bottom: str) -> list[str]:
    labels = [top, *[""] * (len(lines) - 2), bottom]
    return [
        f"{label:>{MARGIN - 2}} {'┤' if label else '│'}{line}" for label, line in zip(labels, lines)
    ]

"""Draws each analysed run: the whole curve with its periods, and the correction enlarged."""

import io
import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from adiabat_tools.analyze import signal
from adiabat_tools.analyze.analysis import Analysis

MOST_POINTS = 2000
SHADES = {"fore": "#dbe9f6", "main": "#fdf0dc", "after": "#dff0dd"}


def draw(runs: list[tuple[str, Analysis]], path: Path) -> bytes:
    """The picture, in the format that the path's suffix names."""
    figure = Figure(figsize=(12, 4.5 * len(runs)), layout="constrained")
    grid = figure.add_gridspec(2 * len(runs), 2, width_ratios=(3, 2))
    for row, (name, run) in enumerate(runs):
        whole = figure.add_subplot(grid[2 * row : 2 * row + 2, 0])
        end = figure.add_subplot(grid[2 * row, 1])
        start = figure.add_subplot(grid[2 * row + 1, 1], sharex=end)
        for axes in (whole, end, start):
            _curve(axes, run, labelled=axes is whole)
        _enlarge(start, end, run)
        result = run.result
        correction_k = result["rise_k"] - result["observed_rise_k"]
        whole.set_title(
            f"{name}\nrise {result['rise_k']:.4f} K = observed {result['observed_rise_k']:.4f} "
            f"{correction_k:+.4f} ({result['rise_method']})",
            parse_math=False,
        )
        whole.set(xlabel="Time, s", ylabel="Temperature, °C")
        whole.legend(loc="center right")
        start.set(xlabel="Time, s", title="The start, enlarged")
        end.set(title="The end, enlarged")
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure.savefig(picture, format=path.suffix[1:].lower())
    return picture.getvalue()


def _curve(axes: Axes, run: Analysis, labelled: bool) -> None:
    log, window, fed = run.log, run.window, run.fed
    fire_s, main_end_s = window.fire_s, window.fire_s + window.main_s
    edges_s = [fire_s - window.fore_s, fire_s, main_end_s, window.end_s]
    for (name, shade), left_s, right_s in zip(SHADES.items(), edges_s, edges_s[1:]):
        if right_s > left_s:
            axes.axvspan(left_s, right_s, color=shade, label=f"{name}, {right_s - left_s:.0f} s")
    shown = (log.times_s >= edges_s[0] - 300) & (log.times_s <= window.end_s + 300)
    times_s = log.times_s[shown]
    step_s = float(np.ptp(times_s)) / MOST_POINTS
    axes.plot(*signal.means(times_s, log.bucket_c[shown], step_s), ".-", ms=3, label="bucket")
    if labelled and log.jacket_c is not None:
        axes.plot(
            *signal.means(times_s, log.jacket_c[shown], step_s), "C1", zorder=1, label="jacket"
        )
    for line, ends_s in ((fed.fore, edges_s[0:3:2]), (fed.after, edges_s[1:4:2])):
        if line.count:
            label = "drift lines" if line is fed.fore else None
            axes.plot(ends_s, [line.at(s - fire_s) for s in ends_s], "k--", lw=0.8, label=label)
    corrected_c = fed.initial_k + run.result["rise_k"]
    axes.axhline(corrected_c, color="C3", lw=0.8, label="initial + corrected rise")
    observed_c = fed.initial_k + run.result["observed_rise_k"]
    axes.plot([main_end_s] * 2, [observed_c, corrected_c], color="C3", lw=3, label="correction")
    axes.ticklabel_format(useOffset=False)


def _enlarge(start: Axes, end: Axes, run: Analysis) -> None:
    fed, result = run.fed, run.result
    correction_k = result["rise_k"] - result["observed_rise_k"]
    half_k = max(1.5 * abs(correction_k), 0.01 * result["rise_k"])
    middle_c = fed.initial_k + result["rise_k"] - correction_k / 2
    end.set_ylim(middle_c - half_k, middle_c + half_k)
    half_k = max(half_k, 1.2 * abs(fed.fore_drift_k_s) * fed.fore_s)
    start.set_ylim(fed.initial_k - half_k, fed.initial_k + half_k)

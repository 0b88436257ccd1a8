"""The shape of a series of temperatures: its noise, its spikes and where it starts to rise."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from adiabat_tools.analyze.cells import Floats

GRID_S = 5.0
MAX_GRID = 1_000_000
RATE_STEPS = 6  # a rate is the change in 30 s
SIZE_STEPS = 30  # and a rise's size is the change in 150 s
LEAST_RISE_K = 0.02
MOST_RISE_K = 30.0
LEAST_JUMP_K = 0.005
UNSEEN_S = 4.0
QUICKENING = 1.3  # one burn's rate only falls once it has peaked, give or take its noise


@dataclass
class Rise:
    """A place where the temperature took off. `start_s` is up to 30 s before it did."""

    start_s: float
    size_k: float


def resolution_k(values_k: Floats) -> float:
    steps = np.diff(np.unique(values_k))
    return float(steps.min()) if len(steps) else 0.0


def noise_k(values_k: Floats) -> float:
    """The scatter of a reading, from the median second difference, and at least its rounding."""
    bends = np.abs(np.diff(values_k, 2))
    # Half of a short series may be on the rise, so there the lower quartile stands in.
    scatter_k = np.median(bends) / 1.65 if len(bends) > 30 else np.quantile(bends, 0.25) / 0.78
    return max(float(scatter_k), resolution_k(values_k) / 12**0.5)


def running_median(values: Floats, half: int) -> Floats:
    windows = sliding_window_view(np.pad(values, half, mode="edge"), 2 * half + 1)
    return np.asarray(np.median(windows, axis=1))


def spikes(times_s: Floats, values_k: Floats) -> NDArray[np.bool_]:
    """Up to three readings in a row that leave the curve and come back to it."""
    smooth = running_median(values_k, 3)
    limit_k = max(8 * noise_k(values_k), LEAST_JUMP_K)
    # On the rise, poor mixing moves a sound reading by some seconds' worth of the slope.
    nearby_k = np.interp(times_s + 5, times_s, smooth) - np.interp(times_s - 5, times_s, smooth)
    excess_k = np.abs(values_k - smooth) - np.abs(nearby_k) / 2 - limit_k
    # A spike there also shifts its neighbours' medians by a step, but they bend less than it.
    bend_k = np.pad(np.abs(np.diff(values_k, 2)), 2)
    sharpest = bend_k[1:-1] >= np.maximum(bend_k[:-2], bend_k[2:])
    found = excess_k > np.where(sharpest, 0, 2 * np.abs(np.gradient(smooth)))
    for end, inner, further in ((0, 1, 4), (-1, -2, -5)):
        trend_k = abs(smooth[inner] - smooth[further])
        found[end] = abs(values_k[end] - smooth[inner]) > limit_k + 10 * trend_k
    return found


def means(times_s: Floats, values: Floats, step_s: float) -> tuple[Floats, Floats]:
    """Mean time and value in each step that has readings."""
    _, bins = np.unique(np.floor((times_s - times_s[0]) / step_s + 1e-6), return_inverse=True)
    counts = np.bincount(bins)
    return np.bincount(bins, times_s) / counts, np.bincount(bins, values) / counts


def rises(times_s: Floats, values_k: Floats) -> list[Rise]:
    """Each place where the rate quickens and the temperature stays up, in order.

    A curve that is already rising at the first reading only slows, so it is not among them.
    """
    mean_s, mean_k = means(times_s, values_k, GRID_S)
    steps = int((mean_s[-1] - mean_s[0]) / GRID_S) + 1
    if len(mean_s) < 4 or not 2 * RATE_STEPS < steps < MAX_GRID:
        return []
    grid_s = mean_s[0] + GRID_S * np.arange(steps)
    level_k = np.interp(grid_s, mean_s, mean_k)
    index = np.arange(2, steps - 1)
    back = np.minimum(index, RATE_STEPS)
    before_k = (level_k[index] - level_k[index - back]) * RATE_STEPS / back
    ahead_k = level_k[np.minimum(index + RATE_STEPS, steps - 1)] - level_k[index]
    limit_k = max(8 * noise_k(mean_k), 2 * resolution_k(values_k), LEAST_JUMP_K)
    taking_off = index[ahead_k > QUICKENING * np.maximum(before_k, 0) + limit_k]
    found = []
    for group in np.split(taking_off, np.flatnonzero(np.diff(taking_off) > RATE_STEPS) + 1):
        if len(group):
            start = group[np.argmax(ahead_k[group - 2] > ahead_k[group - 2].max() / 4)]
            base_k = np.median(level_k[max(start - 2 * RATE_STEPS, 0) : start + 1])
            size_k = level_k[min(start + SIZE_STEPS, steps - 1)] - max(level_k[start], base_k)
            if max(LEAST_RISE_K, 2 * limit_k) < size_k < MOST_RISE_K:
                found.append(Rise(float(grid_s[start]), float(size_k)))
    return found


def firing(found: list[Rise]) -> Rise:
    """The first rise that is not dwarfed by another."""
    largest_k = max(rise.size_k for rise in found)
    return next(rise for rise in found if rise.size_k > largest_k / 4)


def onset_s(times_s: Floats, values_k: Floats, rise: Rise) -> float:
    """The last reading that still lies on the line of those before the rise."""
    start = max(int(np.searchsorted(times_s, rise.start_s, "right")) - 1, 0)
    risen = start + int(np.argmax(values_k[start:] > values_k[start] + rise.size_k / 10))
    first, last = np.searchsorted(times_s, [rise.start_s - 120, rise.start_s - 10])
    before = np.arange(max(min(first, last - 4), 0), max(last, 1))
    from_start_s = times_s[: risen + 1] - rise.start_s
    line = np.polyfit(from_start_s[before], values_k[before], 1 if len(before) > 2 else 0)
    above_k = values_k[: risen + 1] - np.polyval(line, from_start_s)
    scatter_k = max(float(np.std(above_k[before])), noise_k(values_k))
    limit_k = max(2 * scatter_k, rise.size_k / (1000 if len(before) > 2 else 100))
    on_line = np.flatnonzero(above_k <= limit_k + 1e-9)[-1]
    # Close readings stay on the line while the first heat is still crossing the bomb's wall.
    early = (
        np.searchsorted(times_s, times_s[min(on_line + 1, risen)] - UNSEEN_S + 1e-6, "right") - 1
    )
    return float(times_s[min(on_line, max(early, 0))])

"""Chooses the fore, main and after periods (CEN/TS 15400 B.4)."""

from dataclasses import dataclass

import numpy as np

from adiabat.core.fit import LineFit
from adiabat.errors import Refused
from adiabat_tools.analyze import signal
from adiabat_tools.analyze.reader import Log

RATING_S = 300  # B.4.1 and B.4.2
LEAST_RATING_S = 180  # shorter than this gets a warning
LEAST_DRIFT_S = 60  # shorter than this gives no drift worth applying
MAIN_S = 600  # B.4.2
LONGEST_MAIN_S = 900
ENOUGH_MAIN_S = 480  # never counted as short, however slow the rise
DICKINSON_FRACTION = 0.6  # B.5.3
STEADY_K_S = 0.001 / 60  # B.4.1 and B.4.2
# In times to 60 % of the rise. An exponential then has 0.4 % and 0.07 % still to come.
LEAST_MAIN, AMPLE_MAIN = 6, 8


@dataclass(frozen=True)
class Pins:
    """The parts of the window that the user gave."""

    fire_s: float | None = None
    fore_s: float | None = None
    main_s: float | None = None
    after_s: float | None = None


@dataclass(frozen=True)
class Window:
    fire_s: float
    fore_s: float
    main_s: float
    after_s: float
    correctable: bool  # whether both drifts could be measured

    @property
    def end_s(self) -> float:
        return self.fire_s + self.main_s + self.after_s


def find_firing(log: Log, pins: Pins) -> tuple[float, list[float]]:
    """The time of firing, and those of any other rises."""
    times_s, bucket_c = log.times_s, log.bucket_c
    found = signal.rises(times_s, bucket_c)
    if not found:
        raise Refused(
            "no-rise",
            f"No temperature rise was found. Expected a steady fore period and then a rise of at "
            f"least {signal.LEAST_RISE_K} K; the readings span {np.ptp(bucket_c):.3f} K over "
            f"{np.ptp(times_s):.0f} s, in steps of {signal.resolution_k(bucket_c):.2g} K. "
            f"Check what was read: {log.summary}.",
        )
    rise = signal.firing(found)
    if pins.fire_s is not None:
        near = [other for other in found if -120 < other.start_s - pins.fire_s < MAIN_S / 2]
        if not near:
            raise Refused(
                "no-rise",
                f"No rise follows --fire-at {pins.fire_s:g}. "
                f"There is one at {signal.onset_s(times_s, bucket_c, rise):g} s.",
            )
        rise = signal.firing(near)
    others = [other for other in found if other is not rise and other.size_k > rise.size_k / 100]
    fire_s = signal.onset_s(times_s, bucket_c, rise) if pins.fire_s is None else pins.fire_s
    return fire_s, [signal.onset_s(times_s, bucket_c, other) for other in others[:20]]


def bend_k_s(log: Log, start_s: float, length_s: float) -> float:
    """How far the drift changes from one half of a period to the other, beyond its noise."""
    inside = (log.times_s >= start_s) & (log.times_s <= start_s + length_s)
    if np.sum(inside) < 4:
        return 0.0
    times_s, values_c = signal.means(log.times_s[inside], log.bucket_c[inside], signal.GRID_S)
    halves = LineFit(), LineFit()
    for index, (time_s, value_c) in enumerate(zip(times_s.tolist(), values_c.tolist())):
        if index <= len(times_s) // 2:
            halves[0].add(time_s, value_c)
        if index >= (len(times_s) - 1) // 2:
            halves[1].add(time_s, value_c)
    noise_k_s = float(np.hypot(halves[0].slope_error, halves[1].slope_error))
    change_k_s = abs(halves[1].slope - halves[0].slope)
    return change_k_s if change_k_s > 2 * noise_k_s else 0.0


def choose_fore_s(log: Log, fire_s: float, others_s: list[float], pins: Pins) -> float:
    """Five minutes, or as few as three if the bucket was still settling."""
    room_s = fire_s - float(log.times_s[0])
    if pins.fore_s is not None:
        return min(pins.fore_s, room_s)
    for other_s in others_s:
        if other_s < fire_s:
            room_s = min(room_s, max(fire_s - other_s - MAIN_S, LEAST_RATING_S))
    fore_s = float(RATING_S)
    while fore_s > LEAST_RATING_S and bend_k_s(log, fire_s - fore_s, fore_s) > STEADY_K_S / 2:
        fore_s -= 60
    return min(fore_s, room_s)


def time_to_60_percent_s(log: Log, fire_s: float) -> float:
    inside = (log.times_s >= fire_s) & (log.times_s <= fire_s + MAIN_S)
    if not inside.any():
        return 0.0
    risen_k = log.bucket_c[inside] - np.interp(fire_s, log.times_s, log.bucket_c)
    highs_k = np.maximum.accumulate(risen_k)
    return float(np.interp(0.6 * highs_k[-1], highs_k, log.times_s[inside])) - fire_s


def choose_window(log: Log, fire_s: float, others_s: list[float], pins: Pins) -> Window:
    fore_s = choose_fore_s(log, fire_s, others_s, pins)
    room_s = float(log.times_s[-1]) - fire_s
    if pins.main_s is not None:
        main_s = pins.main_s
    else:
        # A rise that comes once this one is over is another run, or a disturbance: stop short.
        later_s = [other_s - fire_s for other_s in others_s if other_s - fire_s > MAIN_S * 0.75]
        room_s = min([room_s, *later_s])
        main_s = _main_s(log, fire_s, room_s, pins.after_s)
    after_s = min(pins.after_s or RATING_S, room_s - main_s)
    fore_known = pins.fore_s is not None or fore_s >= LEAST_DRIFT_S
    after_known = pins.main_s is not None or pins.after_s is not None or after_s >= LEAST_DRIFT_S
    if not after_known:
        # The last three readings, or the last 20 s, give only the final temperature.
        times_s = log.times_s[log.times_s <= fire_s + room_s + 0.001]
        after_s = min(max(float(times_s[-1] - times_s[-3:][0]), 20.0), room_s / 2)
        main_s = room_s - after_s
    return Window(fire_s, fore_s, main_s, after_s, fore_known and after_known)


def _main_s(log: Log, fire_s: float, room_s: float, after_s: float | None) -> float:
    """Ten minutes, so that runs compare. Less if the log is short; more if the tail is slow."""
    spare_s = room_s - (after_s or LEAST_RATING_S)
    if spare_s < MAIN_S:
        least_s = min(LEAST_MAIN * time_to_60_percent_s(log, fire_s), ENOUGH_MAIN_S)
        if after_s:
            return max(spare_s, room_s / 2)
        return max(spare_s, least_s) if room_s - least_s >= 2 * LEAST_DRIFT_S else room_s
    main_s = MAIN_S
    while (
        main_s + 60 <= min(LONGEST_MAIN_S, room_s - (after_s or RATING_S))
        and bend_k_s(log, fire_s + main_s, after_s or RATING_S) > STEADY_K_S
    ):
        main_s += 60
    return main_s

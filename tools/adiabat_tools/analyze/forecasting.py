"""The rise of a run that is cut short, from the curve of full runs on the same calorimeter."""

from dataclasses import dataclass
from math import hypot, isfinite, sqrt
from statistics import mean, stdev

import numpy as np

from adiabat.core.forecast import Curve, Forecast, student_95
from adiabat.core.rise import Periods
from adiabat.errors import Refused
from adiabat.hints import finished
from adiabat_tools.analyze import checks, signal
from adiabat_tools.analyze.analysis import Analysis, feed, require_readings, without_spikes
from adiabat_tools.analyze.periods import Pins, Window, choose_fore_s, find_firing
from adiabat_tools.analyze.reader import Log
from adiabat_tools.analyze.table import LEAST_ROWS

LONE_LEAK_DOUBT = 0.5  # the share by which a leak constant may be out, with one run to go by
REASONS = {
    "slow-burn": "it rises later than they do, as after a slow or double burn",
    "fast-burn": "it rises earlier than they do",
    "double-burn": "it leaves their curve upwards, as after a second burn",
    "noisy": "it scatters about their curve far more than they do",
    "no-rise": "it does not stay above its initial temperature",
    "too-short": "it ends too soon",
}


@dataclass
class Learnt:
    curve: Curve
    leak_per_s: float  # the mean rate constant G
    leak_doubt_per_s: float  # 95 %, for one more run
    warnings: list[str]


def _points(log: Log, fed: Periods, end_s: float, leak_per_s: float) -> list[tuple[float, float]]:
    """Seconds from firing and the rise so far, less the heat exchange of CEN/TS 15400 Eq B.9."""
    inside = (log.times_s > fed.fire_s) & (log.times_s <= end_s)
    if not inside.any():
        return []
    times_s, bucket_c = signal.means(log.times_s[inside], log.bucket_c[inside], signal.GRID_S)
    times_s = np.append(0, times_s - fed.fire_s)
    bucket_c = np.append(fed.initial_k, bucket_c)
    drift_k_s = fed.fore_drift_k_s - leak_per_s * (bucket_c - fed.fore.mean_y)
    exchange_k = np.cumsum(np.diff(times_s) * (drift_k_s[1:] + drift_k_s[:-1]) / 2)
    return list(zip(times_s[1:].tolist(), (bucket_c[1:] - fed.initial_k - exchange_k).tolist()))


def learn(runs: dict[str, Analysis]) -> Learnt:
    """From full runs by name, oldest first."""
    curve = Curve()
    leaks_per_s: list[float] = []
    warnings = []
    for name, run in runs.items():
        if not run.window.correctable:
            raise Refused(
                "short-period",
                f"{name} cannot be learnt from: its fore or after period is too short.",
            )
        leak_per_s = run.fed.rate_constant_per_s
        points = _points(run.log, run.fed, run.window.fire_s + run.window.main_s, leak_per_s)
        left_out = finished(curve.learn(points, run.fed.regnault_pfaundler()))
        if left_out:
            warnings.append(f"{name} differs from the other runs: {REASONS[left_out]}. Left out.")
            continue
        if curve.runs <= len(leaks_per_s):
            warnings.append(f"{name} differs from the runs before it, which were left out.")
            leaks_per_s = []
        leaks_per_s.append(leak_per_s)
    count = len(leaks_per_s)
    if not count:
        raise Refused("no-forecast", " ".join(warnings))
    doubt_per_s = LONE_LEAK_DOUBT * abs(mean(leaks_per_s))
    if count > 1:
        scatter_per_s = student_95(count - 1) * stdev(leaks_per_s) * sqrt(1 + 1 / count)
        doubt_per_s = scatter_per_s if count > 2 else hypot(doubt_per_s, stdev(leaks_per_s))
    return Learnt(curve, mean(leaks_per_s), doubt_per_s, warnings)


def _cut(raw: Log, pins: Pins, until_s: float) -> Log:
    """The log as it stood `until_s` after firing. Whatever follows is found again from this."""
    fire_s = pins.fire_s
    while True:
        if pins.fire_s is None:
            fire_s, _ = find_firing(without_spikes(raw)[0], pins)
        known = raw.times_s <= (fire_s or 0.0) + until_s + 0.001
        if known.all():
            return raw
        if np.sum(known) < LEAST_ROWS:
            raise Refused("no-forecast", f"There are too few readings by --until {until_s:g}.")
        raw = raw.where(known)


def forecast(raw: Log, pins: Pins, until_s: float, learnt: Learnt) -> Analysis:
    raw = _cut(raw, pins, until_s)
    log, spikes_s = without_spikes(raw)
    fire_s, others_s = find_firing(log, pins)
    fore_s = choose_fore_s(log, fire_s, others_s, pins)
    window = Window(fire_s, fore_s, float(log.times_s[-1]) - fire_s, 0.0, True)
    fed = feed(log, window)
    require_readings("fore", fed.fore.count, log, fire_s - fore_s)

    def run(leak_per_s: float) -> Forecast:
        ahead = Forecast(learnt.curve)
        for point in _points(log, fed, window.end_s, leak_per_s):
            ahead.add(*point)
        return ahead

    ahead = run(learnt.leak_per_s)
    if ahead.mismatch:
        raise Refused(
            "no-forecast",
            f"This run does not match the learnt runs: {REASONS[ahead.mismatch]}. "
            "Analyse the whole run without --rise forecast.",
        )
    if not isfinite(ahead.uncertainty_k):
        raise Refused(
            "no-forecast",
            f"{window.main_s:.0f} s after firing is too early for a forecast on this calorimeter. "
            f"It needs readings until about {learnt.curve.start_s + learnt.curve.step_s + 100} s: "
            "give a later --until.",
        )
    # The full result would apply this run's own leak constant, which is not known yet.
    leak_doubt_k = learnt.leak_doubt_per_s * ahead.rise_k * window.main_s
    warnings = learnt.warnings + checks.of_readings(log, spikes_s, fire_s - fore_s, window.end_s)
    warnings += checks.of_other_rises(others_s, fire_s - fore_s, window.end_s)
    result = {
        "rise_k": round(ahead.rise_k, 6),
        "uncertainty_k": round(hypot(ahead.uncertainty_k, leak_doubt_k), 6),
        "rise_method": "forecast",
        "observed_rise_k": round(float(log.bucket_c[-1]) - fed.initial_k, 6),
        "fire_s": round(fire_s, 3),
        "fore_s": round(fore_s, 3),
        "main_s": round(window.main_s, 3),
        "fore_drift_k_min": round(60 * fed.fore_drift_k_s, 6),
        "learnt_runs": learnt.curve.runs,
        "readings": len(raw.times_s),
        "used": log.used,
        "warnings": warnings + checks.of_fore_period(log, fire_s, fore_s),
    }
    return Analysis(log, window, fed, result)

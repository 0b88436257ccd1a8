"""Control, accuracy and forecast, beside their baselines. Simulated, in binary32."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from shutil import copytree, ignore_patterns
from statistics import mean, median

from analyze import boise_forecasts

from adiabat.errors import Refused
from adiabat_tools import paths
from adiabat_tools.sim.session import Session
from support.studies import RIG_SETTINGS, calibrate, commission, measure, random_rig, rms, the_range

RUNTIME = "float32"
PLAIN = "feed_forward=off kd=0"
PI_GRID = list(product((0.5, 0.8, 1.2, 1.8, 2.7), (25, 50, 100, 200)))  # kp, integral time
# A warning with one of these words blames the apparatus, and excuses a poor result.
APPARATUS_WORDS = ("lagged", "had not settled", "weakening")


def in_parallel(function, items):
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(function, items))


def commissioned(folder, rig):
    """The flash of an instrument after match, tune and five calibrations."""
    state = folder / rig
    with Session(rig, 1, RUNTIME, state) as session:
        session.insist("set " + RIG_SETTINGS[rig])
        commission(session)
    return state


def study(state, charges, settings="", seed=2, recalibrate=False, watch_head=False, firmware=None):
    with tempfile.TemporaryDirectory() as scratch:
        copy = copytree(state, Path(scratch) / "state")
        with Session(state.name, seed, RUNTIME, copy, firmware) as session:
            if settings:
                session.insist("set " + settings)
            if recalibrate:
                session.insist("set bomb=2")
                for _ in range(3):
                    calibrate(session)
            return [measure(session, *charge, watch_head) for charge in charges]


def heads(state, settings, runs, firmware=None):
    """Peak and area of the true head at 26.5 kJ in 12 s; None if the jacket never gets steady."""
    try:
        outcomes = study(state, [(26500, 12)] * runs, settings, firmware=firmware)
    except Refused:
        return None
    return (
        median(o.truth["peak_head_k"] for o in outcomes),
        mean(o.truth["head_area_k_min"] for o in outcomes),
    )


def errors(outcomes):
    found = [o.error_percent for o in outcomes]
    return f"RMS {rms(found):.4f} %, worst {max(map(abs, found)):.4f} % ({len(found)} runs)"


def show(what, figure):
    print(f"{what:<58} {figure}", flush=True)


def lenient_firmware(folder):
    """On-off control never holds the jacket closely enough for the real firmware to fire."""
    copy = folder / "firmware"
    copytree(paths.SCRIPTS, copy, ignore=ignore_patterns("__pycache__"))
    rules = copy / "adiabat/instrument/readiness.py"
    rules.write_text(rules.read_text(encoding="utf-8") + "NEAR_K = 1.0\n", encoding="utf-8")
    return copy


def control(reference):
    grid = [f"{PLAIN} kp={kp} ki={kp / integral_s:.5f}" for kp, integral_s in PI_GRID]
    tried = zip(in_parallel(lambda settings: heads(reference, settings, 2), grid), grid)
    best_pi = min((found[1], settings) for found, settings in tried if found)[1]
    controllers = {
        "Adiabat": ("", 20),
        f"best PI ({best_pi.removeprefix(PLAIN).strip()})": (best_pi, 20),
        "on-off": (f"{PLAIN} kp=10000 ki=0", 10, lenient_firmware(reference.parent)),
    }
    found = in_parallel(lambda how: heads(reference, *how), controllers.values())
    for name, head in zip(controllers, found):
        figure = "median peak {:.3f} K, mean area {:.3f} K min".format(*head) if head else None
        show(f"Head, 26.5 kJ in 12 s: {name}", figure or "never steady enough to fire")


def accuracy(states):
    outcomes = study(states["adiabatic"], the_range(60, 1), watch_head=True)
    peaks = sorted(o.truth["peak_head_k"] for o in outcomes)
    show("Peak head over the range", f"median {median(peaks):.3f} K, worst {peaks[-1]:.3f} K")
    show("  over 0.15 K", f"{sum(peak > 0.15 for peak in peaks)} of {len(peaks)}")
    usual = study(states["adiabatic"], [(26500, 12)] * 20, watch_head=True)
    for name, found in (("26.5 kJ in 12 s", usual), ("the range", outcomes)):
        late = [o.late_head_k for o in found]
        over = f"{sum(head_k > 0.01 for head_k in late)} of {len(late)} over 0.01"
        show(f"Head from 210 s on, {name}", f"worst {max(late):.4f} K, {over}")
    show(
        "Firing to result, full mode", f"median {median(o.result['elapsed_s'] for o in outcomes)} s"
    )
    show("Error over the range: adiabatic", errors(outcomes))
    others = [rig for rig in states if rig != "adiabatic"]
    for rig, found in zip(
        others, in_parallel(lambda r: study(states[r], the_range(20, 2)), others)
    ):
        show(f"Error over the range: {rig}", errors(found))

    def uncorrected(rig):
        return study(states[rig], the_range(20, 2), "corrections=drift", recalibrate=True)

    rigs = ("adiabatic", "weak-heater")
    for rig, found in zip(rigs, in_parallel(uncorrected, rigs)):
        show(f"  with no head correction: {rig}", errors(found))


def corners(reference):
    def peaks(corner):
        return sorted(o.truth["peak_head_k"] for o in study(reference, [corner] * 20))

    for (energy_j, burn_s), found in zip(the_range(4, 0), in_parallel(peaks, the_range(4, 0))):
        over = sum(peak > 0.15 for peak in found)
        figure = f"median {median(found):.3f} K, worst {found[-1]:.3f} K, {over} of 20 over 0.15"
        show(f"Peak head, {energy_j / 1000:g} kJ in {burn_s} s", figure)


def forecast(reference):
    halves = in_parallel(lambda s: study(reference, the_range(50, s), "mode=forecast", s), (3, 4))
    outcomes = halves[0] + halves[1]
    misses_k = [abs(o.error_percent) / 100 * o.truth["ideal_rise_k"] for o in outcomes]
    early = sum(o.result["rise_method"] == "forecast" for o in outcomes)
    elapsed_s = median(o.result["elapsed_s"] for o in outcomes)
    show("Forecast: firing to result", f"median {elapsed_s} s ({early} of 100 ended early)")
    show("Forecast: within 0.002 K of the truth", f"{sum(m <= 0.002 for m in misses_k)} of 100")
    show(
        "Forecast: lid shut to result", f"median {median(o.total_s for o in outcomes) / 60:.1f} min"
    )


def boise():
    found = boise_forecasts()
    figure = "{covered} of {runs} covered, median interval {median_uncertainty_k:.4f} K"
    show("Forecast at 270 s, real Boise traces", figure.format(**found) if found else "no traces")


def judge_random_rig(folder, seed):
    """Returns (worst error in percent or None, what the instrument said was wrong or None)."""
    with Session(random_rig(folder, seed), seed, RUNTIME) as session:
        try:
            commission(session)
            outcomes = [measure(session, *charge) for charge in the_range(4, seed)]
        except Refused:
            return None, session.ask("status")["fault"]
    worst = max(outcomes, key=lambda o: abs(o.error_percent))
    said = [word for word in APPARATUS_WORDS if word in " ".join(worst.result["warnings"])]
    return abs(worst.error_percent), ", ".join(said) or None


def random_rigs(folder):
    verdicts = in_parallel(lambda seed: judge_random_rig(folder, seed), range(30))
    good = [error for error, _ in verdicts if error is not None and error <= 0.05]
    poor = [said for error, said in verdicts if error is None or error > 0.05]
    show("Random rigs within 0.05 %", f"{len(good)} of 30 (worst {max(good):.3f} %)")
    show("Random rigs that said what was wrong", [said for said in poor if said])
    show("Random rigs silently wrong", poor.count(None))


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        flashes = in_parallel(lambda rig: commissioned(folder, rig), RIG_SETTINGS)
        states = dict(zip(RIG_SETTINGS, flashes))
        control(states["adiabatic"])
        corners(states["adiabatic"])
        accuracy(states)
        forecast(states["adiabatic"])
        boise()
        random_rigs(folder)


if __name__ == "__main__":
    main()

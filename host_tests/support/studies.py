"""Measurements of the firmware against the simulator's truth, for the tests and the benchmarks."""

import math
import random
from dataclasses import dataclass

from adiabat_tools.sim import rig as rigs
from adiabat_tools.sim.session import Session

BENZOIC_J_G = 26454
RIG_SETTINGS = {
    "adiabatic": "jacket=adiabatic",
    "weak-heater": "jacket=adiabatic",
    "valves": "drive=valves",
    "isoperibol": "jacket=isoperibol",
    "static": "jacket=static",
}


@dataclass
class Outcome:
    result: dict
    truth: dict
    error_percent: float
    total_s: float  # from the lid's shutting to the result
    late_head_k: float


def commission(session, calibrations=5):
    """Match, tune and calibrate, as the manual says. Returns how long tuning took."""
    for step in ("@load", "@probes together", "match", "@wait idle", "@probes apart", "tune"):
        session.insist(step)
    started_s = session.truth()["time_s"]
    session.insist("@wait idle")
    tuning_s = session.truth()["time_s"] - started_s
    for _ in range(calibrations):
        calibrate(session)
    return tuning_s


def calibrate(session):
    return session.determine("calibrate mass=1", mass=1, value=BENZOIC_J_G)


def measure(session, energy_j, burn_s=12, watch_head=False, charge="", mass_g=1):
    """Burn something whose value the firmware is not told."""
    session.insist(f"@load mass={mass_g} value={energy_j / mass_g} burn={burn_s} {charge}")
    for step in (f"run id=s mass={mass_g}", "@wait ready", "@fire"):
        session.insist(step)
    late_head_k = 0.0
    if watch_head:
        session.insist("@wait 209")
        while (truth := session.truth())["state"] in ("burning", "after"):
            late_head_k = max(late_head_k, abs(truth["jacket_c"] - truth["water_c"]))
            session.insist("@wait 2")
    session.insist("@wait done")
    truth = session.truth()
    result = session.insist("finish wire=75J acid=35J")
    error_percent = 100 * (result["gross_j_g"] * mass_g / energy_j - 1)
    return Outcome(result, truth, error_percent, truth["clock_s"], late_head_k)


def the_range(count, seed):
    """Energies of 15 to 35 kJ with burns of 6 to 25 s: the four corners, then random ones."""
    chance = random.Random(seed)
    corners = [(35000, 6), (15000, 25), (15000, 6), (35000, 25)]
    drawn = [(chance.randint(15000, 35000), chance.randint(6, 25)) for _ in range(count)]
    return (corners + drawn)[:count]


def rms(values):
    return math.sqrt(sum(value * value for value in values) / len(values))


VARIED = {
    "bucket": "bomb_j_k water_j_k slow_j_k bomb_to_water_w_k slow_to_water_w_k leak_w_k stirrer_w",
    "jacket": "capacity_j_k heater_w lag_s delay_s to_room_w_k cooling_w_k",
    "probes": "lag_s",
}


def random_rig(folder, seed):
    """A rig file whose capacities, lags, leaks and powers are half to double the reference's."""
    chance = random.Random(seed)
    reference = rigs.load(rigs.REFERENCE)
    lines = []
    for table, keys in VARIED.items():
        lines.append(f"[{table}]")
        lines += [f"{k} = {reference[table][k] * 2 ** chance.uniform(-1, 1)}" for k in keys.split()]
    path = folder / f"random-{seed}.toml"
    path.write_text("\n".join(lines))
    return path


def errors_after_one_calibration(energies_j, seed=1, runtime=None, rig="adiabatic", method="d5865"):
    """In percent, on an instrument as it comes: neither matched nor tuned."""
    with Session(rig, seed, runtime) as session:
        session.insist(f"set method={method} {RIG_SETTINGS[rig]}")
        calibrate(session)
        return [measure(session, energy_j, mass_g=0.8).error_percent for energy_j in energies_j]


def quick_rig(folder):
    """A bucket that settles in seconds, for studies that need many runs and not accuracy."""
    path = folder / "quick.toml"
    path.write_text("[bucket]\nbomb_to_water_w_k = 120\nslow_to_water_w_k = 6\n")
    return path

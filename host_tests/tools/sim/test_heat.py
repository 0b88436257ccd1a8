"""The heat flows, against conservation, closed forms and an independent integration."""

import random
from math import exp, log, pi, sqrt
from statistics import correlation, fmean, stdev

import pytest

from adiabat_tools.sim import rig
from adiabat_tools.sim.inside.heat import Calorimeter
from adiabat_tools.sim.inside.noise import Noise
from adiabat_tools.sim.inside.probes import Probes, resistance_ohm
from adiabat_tools.sim.inside.supply import STEP_US, Supply

CLOSED = {"to_room_w_k": 0, "cooling_w_k": 0}


def changed(name="adiabatic", **sections):
    values = rig.load(name)
    for section, changes in sections.items():
        values[section] |= changes
    return values


def steps(part, from_s, to_s):
    for step in range(round(from_s * 10) + 1, round(to_s * 10) + 1):
        part.step(step * STEP_US)


def stored_j(heat, values):
    bucket = values["bucket"]
    return (
        bucket["bomb_j_k"] * heat.bomb_c
        + bucket["water_j_k"] * heat.water_c
        + bucket["slow_j_k"] * heat.slow_c
        + values["jacket"]["capacity_j_k"] * heat.jacket_c
    )


def scaled_at_random(seed):
    values, chance = changed(jacket=CLOSED), random.Random(seed)
    for section in ("bucket", "jacket"):
        for key in values[section]:
            if key.endswith(("_j_k", "_w_k", "_w", "lag_s", "delay_s")):
                values[section][key] *= chance.choice((0.1, 1, 10))
    return values


@pytest.mark.parametrize("seed", range(8))
def test_every_joule_is_kept_on_rigs_from_a_tenth_to_ten_times_the_reference(seed):
    values = scaled_at_random(seed)
    heat = Calorimeter(values)
    before_j = stored_j(heat, values)
    heat.light(1_234_000, 26_000, 12)
    heat.hot.switch(0, 1.0)
    heat.hot.switch(3_330_000, 0.0)
    steps(heat, 0, 1200)
    given_j = 26_000 + 3.33 * values["jacket"]["heater_w"] + 1200 * values["bucket"]["stirrer_w"]
    assert stored_j(heat, values) - before_j == pytest.approx(given_j, rel=1e-7)


@pytest.mark.parametrize("coupling_w_k", [1.97, 19.7, 197])
def test_a_burn_reaches_the_water_as_the_closed_form_says(coupling_w_k):
    alone = {"slow_to_water_w_k": 0, "leak_w_k": 0, "stirrer_w": 0, "start_c": 23}
    heat = Calorimeter(changed(bucket=alone | {"bomb_to_water_w_k": coupling_w_k}))
    heat.light(0, 26_000, 12)
    rise_k, burn, mix = 26_000 / (1500 + 8690), 2 / 12, coupling_w_k * (1 / 1500 + 1 / 8690)
    for t in range(1, 400):
        steps(heat, t - 1, t)
        burnt = 1 - (1 + burn * t) * exp(-burn * t)
        gap = burn - mix
        in_bomb = (burn / gap) ** 2 * (exp(-mix * t) - (1 + gap * t) * exp(-burn * t))
        assert heat.water_c - 23 == pytest.approx(rise_k * (burnt - in_bomb), abs=1e-5 * rise_k)


def test_the_whole_reference_rig_agrees_with_small_euler_steps():
    heat = Calorimeter(changed())
    heat.light(0, 26_000, 12)
    heat.hot.switch(0, 1.0)
    bomb, water, slow, jacket, felt_w, dt = 23.0, 22.5, 22.5, 23.0, 0.0, 0.0005
    for step in range(round(60 / dt)):
        t = (step + 0.5) * dt
        felt_w += ((1500 if t > 2 else 0) - felt_w) * dt / 6
        room = 23 + 0.5 * (2 * pi * t / 1200 - (2 * pi * t / 1200) ** 3 / 6)
        out, into, leak = 19.7 * (bomb - water), 0.6 * (water - slow), 0.34 * (water - jacket)
        bomb += (26_000 * t * exp(-t / 6) / 36 - out) * dt / 1500
        water += (out - into - leak + 0.05) * dt / 8690
        slow += into * dt / 60
        jacket += (felt_w + leak + 4 * (room - jacket) + 60 * (15 - jacket)) * dt / 12000
    steps(heat, 0, 60)
    assert heat.water_c == pytest.approx(water, abs=1e-5)
    assert heat.jacket_c == pytest.approx(jacket, abs=1e-4)


def test_both_valves_open_bring_the_jacket_to_the_weighted_mean_of_its_supplies():
    heat = Calorimeter(changed("valves", bucket={"leak_w_k": 0}, room={"swing_k": 0}))
    heat.hot.switch(0, 1.0)
    heat.cold.switch(0, 1.0)
    steps(heat, 0, 2000)
    assert heat.jacket_c == pytest.approx((45 * 55 + 45 * 15 + 4 * 23) / 94, abs=1e-4)


def test_a_rig_may_leave_out_the_slow_parts_and_the_lags():
    values = changed(bucket={"slow_j_k": 0}, jacket=CLOSED | {"lag_s": 0, "delay_s": 0})
    heat = Calorimeter(values)
    before_j = stored_j(heat, values)
    heat.hot.switch(0, 1.0)
    steps(heat, 0, 10)
    assert stored_j(heat, values) - before_j == pytest.approx(15_000.5, abs=0.01)


@pytest.mark.parametrize(
    ("chances_hz", "shortest_us", "on_s"),
    [(100, 0, 0.02), (120, 0, 0.025), (1000, 50_000, 0.05)],
)
def test_a_short_command_becomes_whole_half_cycles_or_a_shortest_opening(
    chances_hz, shortest_us, on_s
):
    supply = Supply(0, 0, chances_hz, shortest_us)
    supply.switch(4_000, 1.0)
    supply.switch(27_000, 0.0)
    assert supply.step(STEP_US) * 0.1 == pytest.approx(on_s, abs=2e-6)
    assert supply.recent_mean(1_000_000) * 2 == pytest.approx(on_s, abs=2e-6)
    assert supply.recent_mean(2_100_000) == 0


@pytest.mark.parametrize(("celsius", "ohm"), [(15, 15130), (20, 12260), (30, 8194), (35, 6752)])
def test_the_thermistor_follows_the_published_table(celsius, ohm):
    assert resistance_ohm(celsius) == pytest.approx(ohm, rel=0.001)


def read_c(probes, bridge, at_us):
    share = probes.bridge_v(bridge, at_us) / 2.048 + 0.5
    ln_r = log(10_000 * share / (1 - share))
    return 1 / (1.0295e-3 + 2.391e-4 * ln_r + 1.568e-7 * ln_r**3) - 273.15


def test_probes_lag_a_ramp_heat_themselves_and_carry_mixing_noise():
    values = changed(bucket={"start_c": 24.99}, room={"mean_c": 25})
    heat = Calorimeter(values)
    probes = Probes(values, 10_000, heat, Noise(5))
    self_heating_k = 0.105e-3 / 0.008
    assert read_c(probes, 1, 0) == pytest.approx(25.03 + self_heating_k, abs=1e-4)
    slope, errors = 1e-4, []
    heat.water_change_k = slope * 0.1
    for step in range(1, 60_000):
        heat.water_c += heat.water_change_k
        probes.step(step * STEP_US)
        if step > 200 and step % 10 == 0:
            errors.append(read_c(probes, 0, step * STEP_US) - heat.water_c)
    assert fmean(errors) == pytest.approx(1.024**2 / 10_000 / 0.008 - 2 * slope, abs=0.15 * slope)
    assert stdev(errors) == pytest.approx(1.0 * slope, rel=0.08)
    assert correlation(errors[:-5], errors[5:]) == pytest.approx(exp(-1), abs=0.08)


def test_noise_is_normal_and_uncorrelated():
    noise = Noise(1)
    values = [noise.gauss() for _ in range(50_000)]
    limit = 4 / sqrt(len(values))
    assert abs(fmean(values)) < limit
    assert abs(stdev(values) - 1) < limit
    assert abs(correlation(values[:-1], values[1:])) < limit
    assert fmean(abs(value) > 3 for value in values) == pytest.approx(0.0027, abs=0.001)

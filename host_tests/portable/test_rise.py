from math import exp, log

from adiabat.core.rise import Periods
from portable.approx import close

RISE_K, BOMB_S, FIRE_S = 2.6, 65.0, 301.3


def run(step_s, leak_per_s=0.0, drift_k_s=0.0, main_s=900):
    """The closed form of a bomb warming a bucket that starts 1.5 K below its jacket."""
    periods = Periods(FIRE_S, 300, main_s, 300)
    for index in range(int((FIRE_S + main_s + 320) / step_s)):
        time_s = index * step_s
        since_s = max(time_s - FIRE_S, 0)
        burn = (exp(-leak_per_s * since_s) - exp(-since_s / BOMB_S)) / (1 - leak_per_s * BOMB_S)
        drift_k = drift_k_s * max(since_s - 60, 0)
        periods.add(time_s, 1.5 * (1 - exp(-leak_per_s * time_s)) + RISE_K * burn + drift_k)
    return periods


def test_both_corrections_recover_the_rise_of_a_leaking_bucket():
    periods = run(5, leak_per_s=0.00004)
    assert periods.observed_rise_k < RISE_K - 0.03
    close(periods.rate_constant_per_s, 0.00004, 2e-7)
    close(periods.regnault_pfaundler(), RISE_K, 0.0001)
    close(periods.dickinson(0.63), RISE_K, 0.001)


def test_the_adiabatic_rise_takes_off_the_final_drift_from_one_minute_on():
    close(run(10, drift_k_s=0.00002).adiabatic(), RISE_K, 0.00003)


def test_dickinsons_point_is_unbiased_at_any_pace():
    for step_s in (1, 4.7, 5):
        periods = run(step_s)
        for fraction in (0.6, 0.63):
            close(periods.time_to_s(fraction), -BOMB_S * log(1 - fraction), 0.02)


def test_uneven_steps_with_period_ends_between_readings_work_out_by_hand():
    periods = Periods(10, 10, 20, 10)
    for point in ((0, 0), (8, 0), (12, 0), (16, 2), (27, 2), (33, 1.97), (40, 1.9)):
        periods.add(*point)
    close(periods.final_k, 2.0, 1e-5)
    close(periods.after_drift_k_s, -0.01, 1e-6)
    # The area is 4 + 22 + 5.9775 K s, and G is 0.01 / 1.935 per second.
    close(periods.regnault_pfaundler(), 2 + 0.01 / 1.935 * 31.9775, 1e-5)


def test_a_reading_on_a_periods_end_belongs_to_it():
    periods = Periods(0.3, 0.2, 0.4, 0.2)
    for index in range(12):
        periods.add(index * 0.1, index)
    assert (periods.fore.count, periods.after.count) == (3, 3)

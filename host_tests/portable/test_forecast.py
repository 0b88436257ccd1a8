from math import exp

from adiabat.core.forecast import Curve, Forecast, student_95
from adiabat.hints import finished
from portable.approx import close


def points(seed, rise_k=2.6, burn_s=6.0, bomb_s=65.0, mixing_s=1.0, second=(0, 0.0)):
    """Two lags in series, read every 5 s with an error in proportion to the slope."""

    def risen(time_s):
        time_s = max(time_s, 0)
        to_come = bomb_s * exp(-time_s / bomb_s) - burn_s * exp(-time_s / burn_s)
        return 1 - to_come / (bomb_s - burn_s)

    state, error_s = 977 * seed + 1, 0.0
    for index in range(100):
        state = (state * 75 + 74) % 65537
        error_s = 0.5 * error_s + 2.6 * mixing_s * (state / 65537 - 0.5)
        time_s = 5 * index + 0.5 + seed % 5
        read_s = time_s + error_s
        yield time_s, rise_k * risen(read_s) + second[1] * risen(read_s - second[0])


def learnt(runs=5):
    curve = Curve()
    for seed in range(runs):
        assert finished(curve.learn(points(seed), 2.6)) is None
    return curve


def ended(curve, run):
    forecast = Forecast(curve)
    for time_s, rise_k in run:
        forecast.add(time_s, rise_k)
        if forecast.mismatch or forecast.uncertainty_k <= 0.002:
            break
    return forecast, time_s


def test_other_charges_and_burns_are_forecast_early_and_truly():
    curve = learnt()
    for seed, rise_k, burn_s in ((11, 1.5, 3.0), (12, 3.4, 14.0), (13, 2.6, 6.0)):
        forecast, time_s = ended(curve, points(seed, rise_k, burn_s))
        assert forecast.mismatch is None and time_s < 310
        close(forecast.rise_k, rise_k, 0.002)


def test_one_learnt_run_is_enough_for_a_later_forecast():
    forecast, time_s = ended(learnt(1), points(7))
    close(forecast.rise_k, 2.6, 0.002)
    assert ended(learnt(), points(7))[1] < time_s < 400


def test_a_run_that_does_not_match_says_why_and_has_no_interval():
    curve = learnt()
    for reason, run in (
        ("slow-burn", points(8, burn_s=40.0)),
        ("double-burn", points(8, second=(180, 0.1))),
        ("no-rise", points(8, rise_k=0.0)),
    ):
        forecast, _ = ended(curve, run)
        assert forecast.mismatch == reason and forecast.uncertainty_k > 1e30
    assert ended(curve, points(8, mixing_s=6.0))[0].mismatch
    assert Forecast(Curve()).mismatch == "unlearnt"


def test_one_odd_run_is_left_out_and_a_second_starts_the_curve_again():
    curve = learnt()
    assert finished(curve.learn(points(5, bomb_s=45.0), 2.6))
    assert curve.runs == 5
    curve = Curve(curve.to_fields())
    assert finished(curve.learn(points(6, bomb_s=45.0), 2.6)) is None
    assert curve.runs == 1
    close(ended(curve, points(7, bomb_s=45.0))[0].rise_k, 2.6, 0.002)


def test_a_late_second_burn_or_a_cut_run_is_not_learnt():
    assert finished(learnt().learn(points(5, second=(400, 0.3)), 2.83)) == "double-burn"
    assert finished(Curve().learn(list(points(5))[:25], 2.6)) == "too-short"


def test_the_stored_curve_forecasts_the_same_and_another_version_is_dropped():
    curve = learnt(2)
    fields = curve.to_fields()
    assert ended(Curve(fields), points(9))[0].rise_k == ended(curve, points(9))[0].rise_k
    fields["version"] += 1
    assert Curve(fields).runs == 0


def test_students_t_matches_the_table():
    for freedom, expected in ((1, 12.706), (2, 4.303), (3, 3.182), (5, 2.571), (30, 2.042)):
        close(student_95(freedom), expected, 0.01 * expected)

"""`--rise forecast`: a run cut short, against full runs on the same calorimeter."""

from statistics import median

import pytest

from support.logs import FIRE_S, analyze, readings

FORECAST = ("--rise", "forecast", "--until", "270", "--learn-from")
RUN = readings(burns=[(FIRE_S, 1.9)], seed=9)


@pytest.fixture
def full(save):
    return [save(readings(seed=seed), f"full{seed}") for seed in range(4)]


@pytest.mark.parametrize(("count", "widest_k"), [(1, 0.025), (2, 0.025), (4, 0.003)])
def test_the_interval_covers_the_true_rise(analyzed, full, count, widest_k):
    result = analyzed(RUN, *FORECAST, *full[:count])
    assert abs(result["rise_k"] - 1.9) <= result["uncertainty_k"] <= widest_k
    assert result["observed_rise_k"] < 1.89


@pytest.mark.parametrize("later", [lambda c: c + 5, lambda c: 0, lambda c: 99, lambda c: ""])
def test_no_later_reading_is_used(analyzed, full, later):
    spoilt = [(t, c if t <= FIRE_S + 270 else later(c)) for t, c in RUN]
    cut = [(t, c) for t, c in RUN if t <= FIRE_S + 270]
    assert analyzed(spoilt, *FORECAST, *full) == analyzed(cut, *FORECAST, *full)


def test_a_run_is_never_learnt_from_itself(full):
    assert analyze(full[0], *FORECAST, *full) == analyze(full[0], *FORECAST, *full[1:])
    assert "itself" in analyze(full[0], *FORECAST, full[0])["message"]


def test_the_file_may_come_after_the_full_runs(full):
    assert analyze(*FORECAST, *full) == analyze(full[-1], *FORECAST, *full[:-1])


def test_a_double_burn_is_refused(analyzed, full):
    double = readings(burns=[(FIRE_S, 1.9), (FIRE_S + 190, 0.3)])
    assert "second burn" in analyzed(double, *FORECAST, *full)["message"]


def test_too_early_a_forecast_is_refused(analyzed, full):
    result = analyzed(RUN, "--rise", "forecast", "--until", "100", "--learn-from", *full)
    assert "later --until" in result["message"]


def test_a_short_run_cannot_be_learnt_from(analyzed, save):
    assert "too short" in analyzed(RUN, *FORECAST, save(RUN[:80], "short"))["message"]


def test_each_boise_run_is_covered_by_the_forecast_from_the_others(shared):
    paths = sorted((shared / "traces").glob("boise-*"))
    forecasts = [analyze(path, *FORECAST, *paths) for path in paths]
    for path, forecast in zip(paths, forecasts):
        assert abs(forecast["rise_k"] - analyze(path)["rise_k"]) <= forecast["uncertainty_k"]
    assert median(forecast["uncertainty_k"] for forecast in forecasts) <= 0.02

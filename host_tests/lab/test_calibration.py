from adiabat.errors import Refused
from portable.approx import close, raises
from support.bench_lab import FINDINGS, warned

TEN = [10248, 10252] * 5


def due(lab):
    return lab.due()["message"]


def test_a_complete_series_leaves_results_unmarked(lab):
    assert "bomb 1: run 10 calibrations, D5865 10.8" in due(lab)
    assert lab.calibrate_daily(TEN)["accepted"]
    result = lab.measure()
    assert result["warnings"] == [] and not result["provisional"]
    assert "by 2027-04-10, D5865 11.1" in due(lab)


def test_each_bomb_has_its_own_series(lab):
    for bomb in range(1, 5):
        lab.calibrate(10000 + 100 * bomb, bomb=str(bomb))
    lab.set(bomb="3")
    close(lab.measure()["capacity_j_k"], 10300, 0.01)
    close(lab.measure(bomb="4")["capacity_j_k"], 10400, 0.01)


def test_amending_or_voiding_a_calibration_updates_the_series_and_the_audit(lab):
    lab.calibrate_daily([10250, 10260])
    lab.finish(1, {"mass": "1.001"})  # 26.454 J more, over the same 2.59161 K
    close(lab.calibration()["mean_j_k"], 10260.104, 0.01)
    lab.void(1, "soot")
    assert lab.calibration()["count"] == 1
    assert "10260.10 J/K from 2, provisional -> 10260.00 J/K from 1" in lab.streamed("audit")[0]


def test_another_methods_calibration_is_borrowed_and_marked(lab):
    lab.calibrate()
    lab.set(method="cen15400", jacket="isoperibol")
    result = lab.measure(27000)
    close(result["gross_j_g"], 27000, 0.05)
    assert result["provisional"] and warned(result, "d5865", "adiabatic")
    lab.calibrate(10260)
    close(lab.measure()["capacity_j_k"], 10260, 0.01)


def test_a_new_series_starts_on_request(lab):
    lab.calibrate_daily(TEN)
    result = lab.calibrate(10500, series="new")
    assert (result["count"], result["verdict"]) == (1, "provisional")
    lab.finish(3, {"acid": "40J"})
    close(lab.measure()["capacity_j_k"], 10500, 0.01)


def test_the_ladder_says_what_is_due_and_marks_results_meanwhile(lab):
    lab.set(bomb="2")
    lab.calibrate_daily(TEN + [10269, 10240])
    assert "bomb 2: run 2 more checks, D5865 11.2.3" in due(lab)
    assert warned(lab.measure(), "in doubt")
    assert lab.calibrate_daily([10255, 10251])["verdict"] == "keep"
    result = lab.measure()
    close(result["capacity_j_k"], 10250, 0.01)
    assert result["warnings"] == []


def test_ten_checks_that_agree_replace_the_value(lab):
    checks = [10269, 10266, 10271, 10262, 10268, 10264, 10270, 10261, 10267, 10265]
    assert lab.calibrate_daily(TEN + checks)["verdict"] == "replace"
    close(lab.measure()["capacity_j_k"], 10266.3, 0.01)


def test_a_check_waits_for_its_findings(lab):
    lab.calibrate_daily(TEN)
    assert lab.burn("calibration", 26564 / 10250, {"mass": "1"})["verdict"] == "accepted"
    assert "finish 11" in due(lab)
    assert lab.finish(None, FINDINGS)["verdict"] == "keep"


def test_a_scattered_series_fails_until_a_whole_new_one_passes(lab):
    assert lab.calibrate_daily([10230, 10270] * 5)["verdict"] == "investigate"
    lab.calibrate_daily([10260] * 9)
    assert warned(lab.measure(), "failed D5865 10.8", "run 1 more")
    assert lab.calibrate(10260)["accepted"]
    close(lab.measure()["capacity_j_k"], 10260, 0.01)


def test_an_outlier_is_flagged_and_still_counts(lab):
    result = lab.calibrate_daily(TEN[:9] + [10280])
    assert warned(result, "run 10", "Grubbs") and result["count"] == 10


def test_a_month_without_a_check_is_overdue_until_one_is_run(lab):
    lab.calibrate_daily(TEN)
    lab.clock.pass_days(30)
    assert not warned(lab.measure(), "overdue")
    lab.clock.pass_days(1)
    assert warned(lab.measure(), "overdue", "32 days", "D5865 11.1")
    lab.calibrate()
    assert not warned(lab.measure(), "overdue")


def test_the_rolling_average_holds_the_last_twenty_and_watches_for_trends(lab):
    lab.set(checks="rolling")
    lab.calibrate_daily(TEN + [10246, 10258] * 10)
    figures = lab.calibration()
    assert figures["count"] == 20
    close(figures["mean_j_k"], 10252, 0.01)
    assert not warned(lab.calibrate_daily([10260] * 5), "11.3.3")
    assert warned(lab.calibrate(10260), "above the mean", "11.3.3")


def test_years_of_checks_do_not_grow_the_series_or_lose_it(lab):
    lab.calibrate_daily(TEN + [10255] * 32)
    figures = lab.calibration()
    assert len(figures["runs"]) <= 25 and (figures["count"], figures["verdict"]) == (10, "keep")
    lab.void(1, "soot")
    close(lab.calibration()["mean_j_k"], 10250.7, 0.01)  # the next check kept fills its place


def test_d4809_needs_three_days_and_then_follows_the_last_six(lab):
    lab.set(method="d4809")
    for _ in range(6):
        result = lab.calibrate()
    assert warned(result, "span 1 days", "3 or more")
    lab.clock.pass_days(2)
    assert lab.calibrate(10256)["accepted"]
    close(lab.calibrate(10256)["mean_j_k"], 10252, 0.01)
    wide = lab.calibrate(10290)
    close(wide["mean_j_k"], 10252, 0.01)
    assert warned(wide, "1 more check,", "D4809 9.1.1")


def test_d4809_goes_on_until_six_agree(lab):
    lab.set(method="d4809")
    assert warned(lab.calibrate_daily([10290] + [10250] * 5), "scatter", "D4809 9.1")
    assert lab.calibrate()["accepted"]


def test_d4809_counts_days_of_testing_and_not_idle_ones(lab):
    lab.set(method="d4809")
    lab.calibrate_daily([10250] * 6)
    for overdue in (False, False, True):
        lab.clock.pass_days(7)
        assert warned(lab.measure(46000, 0.6), "overdue", "9.1.1") == overdue


def test_e711_wants_its_ten_runs_within_five_days(lab):
    lab.set(method="e711")
    assert warned(lab.calibrate_daily(TEN), "span 10 days", "3 to 5")
    for _ in range(5):
        result = lab.calibrate()
    assert not result["accepted"]
    assert lab.calibrate()["accepted"]


def test_cen_repeats_its_series_after_six_months(lab):
    lab.set(method="cen15400")
    lab.calibrate_daily([10250] * 5)
    lab.clock.pass_days(183)
    assert warned(lab.measure(), "overdue", "9.8")
    assert lab.calibrate_daily([10260] * 5)["verdict"] == "replace"
    assert warned(lab.calibrate_daily([10280] * 5), "failed CEN/TS 15400 9.8")


def test_cen_capacity_as_a_line_holds_between_its_ends(lab):
    lab.set(method="cen15400", capacity_model="line")
    for rise_k in (2.0, 2.0, 2.3, 2.6, 2.9, 3.2, 3.4, 3.4):
        mass_g = (10150 + 40 * rise_k) * rise_k / 26454
        lab.burn("calibration", rise_k, {"mass": f"{mass_g:.6f}"})
        result = lab.finish(None, {})
    assert result["accepted"] and "+40.0" in lab.calibration()["message"]
    inside = lab.burn("sample", 3.0, {"mass": "1"})
    close(inside["capacity_j_k"], 10270, 0.02)
    assert not warned(inside, "9.3")
    assert warned(lab.burn("sample", 1.99, {"mass": "1"}), "2 to 3.4 K", "9.3")


def test_the_titration_line_is_fitted_from_the_calibrations(lab):
    lab.set(titration="calculated")
    for count, rise_k in enumerate((2.0, 3.0, 2.5, 2.0, 3.0, 2.5)):
        inputs, words = {"mass": "1"}, f"rests on {count}" if count > 1 else "no titration line"
        assert warned(lab.burn("sample", 2.2, inputs | {"capacity": "10250"}), words)
        inputs = {"mass": f"{rise_k / 2.6:.4f}", "acid": str(4 * rise_k - 1)}
        lab.burn("calibration", rise_k, inputs)
    result = lab.burn("sample", 2.2, {"mass": "1", "sulfur": "1"})
    close(result["acid_j"], 7.8 * 4.2, 0.01)
    close(result["sulfur_j"], 94.51, 0.01)
    assert not warned(result, "rests on")
    close(lab.finish(None, {"acid": "20"})["sulfur_j"], 55.2, 0.01)


def test_the_total_mass_basis_allows_for_each_crucible(lab):
    lab.set(method="cen15400", mass_basis="total")
    assert "crucible_mass" in raises(Refused, lab.begin, "sample", {"mass": "1"}).message
    close(lab.calibrate(crucible_mass="10")["capacity_j_k"], 10291.8, 0.01)
    close(lab.measure(27000, crucible_mass="10")["gross_j_g"], 27000, 0.05)
    close(lab.measure(27000, crucible_mass="5")["gross_j_g"], 27000 + 20.9 * 27110 / 10250, 0.05)


def test_undated_runs_go_ahead_and_the_rules_of_time_say_so(lab):
    lab.set(method="d4809")
    dated, lab.clock.seconds = lab.clock.seconds, None
    for _ in range(6):
        result = lab.calibrate()
    assert result["accepted"] and result["date"] is None and warned(result, "undated")
    assert "without dates" in due(lab)
    lab.clock.seconds = dated
    assert warned(lab.measure(46000, 0.6), "without dates")

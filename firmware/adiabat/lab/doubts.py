"""What is wrong with a calibration, or still to be done, as marks."""

from adiabat.hints import Any, Job
from adiabat.lab import bombs
from adiabat.methods.checks import LACKING, Standing

_BLUNDER_PERCENT = 1  # more than missing corrections can explain


def _series_marks(standing: Standing) -> list[Any]:
    figures, rule = standing.series(), standing.method.SERIES
    if standing.verdict == "investigate":
        trend = [["trend", standing.trend]] if standing.trend else []
        return trend + [["investigate", standing.more_runs, standing.clause]]
    if standing.in_doubt():
        return [["check", standing.more_runs, standing.clause]]
    if standing.verdict != "provisional":
        return []
    final = len([point for point in standing.members if point.final])
    if final < figures["count"] == standing.needed:
        return [["provisional", final, standing.needed]]
    if figures["problem"] == "scatter":
        return [["scatter", "{:.3f}".format(figures["rsd_percent"])]]
    if figures["problem"] == "days":
        most = "to {}".format(rule["most_days"]) if "most_days" in rule else "or more"
        return [["days", figures["days"], "{} {}".format(rule["least_days"], most)]]
    apart = figures["count"] > 1 and figures["rsd_percent"] > _BLUNDER_PERCENT
    blunder = [["apart", "{:.1f}".format(figures["rsd_percent"])]] if apart else []
    return blunder + [["provisional", figures["count"], standing.needed]]


def _time_marks(standing: Standing, days: list[int], today: int | None) -> list[Any]:
    method, checked = standing.method, standing.checked_day
    if standing.verdict == "provisional" or today is None or not standing.checked_run:
        return []
    if checked is None or ("least_days" in method.SERIES and not standing.series()["days"]):
        return [["undated"]]
    if today - checked > getattr(method, "CHECK_DAYS", today):
        return [["overdue", today - checked]]
    testing = len([day for day in set(days + [today]) if checked < day <= today])
    return [["untested", testing]] if testing > getattr(method, "CHECK_TESTING_DAYS", 9) else []


def standing_marks(lab: Any, found: Any, standing: Standing, bomb: int, date: int | None) -> Job:
    """What is wrong with a calibration on a date, or still to be done."""
    marks = _series_marks(standing)
    yield
    state = bombs.state(lab, bomb)
    marks += _time_marks(standing, state["days"], bombs.day_of(date))
    for run, passed in state["references"][-1:]:
        if not passed and run > standing.checked_run:
            marks.append(["reference", run])
    marks += [["lacking", p.run] for p in standing.members if p.final == LACKING][-1:]
    return marks + [["unfinished", point.run] for point in found.points if not point.final][-2:]

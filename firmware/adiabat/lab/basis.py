"""What a run takes from the calibrations, and what is then due on them."""

from adiabat import methods
from adiabat.hints import Any, Fields, Job
from adiabat.lab import bombs, series
from adiabat.lab.record import Record
from adiabat.methods import statistics
from adiabat.methods.checks import Standing, values_of

_TITRATIONS = 6  # D5865 10.6.1.2
_TITRATION_SPREAD = 1.3  # of the rises; its 0.8 to 1.2 g would be 1.5
_LEAST_SPREAD = 1.05  # below this the line's slope is only noise
_TAPES = 3  # D4809 9.2


def _series_marks(standing: Standing) -> list[Any]:
    figures, rule = standing.series(), standing.method.SERIES
    if standing.verdict == "investigate":
        trend = [["trend", standing.trend]] if standing.trend else []
        return trend + [["investigate", standing.more_runs, standing.clause]]
    if standing.verdict == "run_more":
        return [["check", standing.more_runs, standing.clause]]
    if standing.verdict != "provisional":
        return []
    if figures["problem"] == "scatter":
        return [["scatter", "{:.3f}".format(figures["rsd_percent"])]]
    if figures["problem"] == "days":
        most = "to {}".format(rule["most_days"]) if "most_days" in rule else "or more"
        return [["days", figures["days"], "{} {}".format(rule["least_days"], most)]]
    return [["provisional", figures["count"], standing.needed]]


def _time_marks(lab: Any, standing: Standing, bomb: int, today: int | None) -> list[Any]:
    method, checked = standing.method, standing.checked_day
    if standing.verdict == "provisional" or today is None:
        return []
    if checked is None or ("least_days" in method.SERIES and not standing.series()["days"]):
        return [["undated"]]
    if today - checked > getattr(method, "CHECK_DAYS", today):
        return [["overdue", today - checked]]
    testing = len([day for day in set(bombs.state(lab, bomb)["days"] + [today]) if day > checked])
    return [["untested", testing]] if testing > getattr(method, "CHECK_TESTING_DAYS", 9) else []


def standing_marks(lab: Any, found: Any, standing: Standing, bomb: int, date: int | None) -> Job:
    """What is wrong with a calibration on a date, or still to be done."""
    marks = _series_marks(standing)
    yield
    marks += _time_marks(lab, standing, bomb, bombs.day_of(date))
    return marks + [["unfinished", point.run] for point in found.points if not point.final][-2:]


def _nearest(lab: Any, record: Record) -> Job:
    """The bomb's series under the run's method and jacket, or else its newest under others."""
    start = record.start
    best = (yield from series.load(lab, series.name_for(record))), start["method"], start["jacket"]
    if best[0].points or record.kind == "calibration":
        return best
    newest = (False, 0)
    for method in methods.NAMES:
        for jacket in ("adiabatic", "isoperibol", "static"):
            other = yield from series.load(lab, series.name_for(record, method, jacket))
            if other.points and (jacket == start["jacket"], other.points[-1].run) > newest:
                best = other, method, jacket
                newest = jacket == start["jacket"], other.points[-1].run
            yield
    return best


def _figures(standing: Standing, rise_k: float | None) -> Job:
    members, figures = standing.members, standing.series()
    rises = [point.rise_k for point in members]
    yield
    scatter = figures["rsd_percent"] / 100
    mean_sd, excess_sd = statistics.series_sd([point.sd for point in members], scatter)
    basis = {
        "capacity_j_k": standing.capacity_at(rise_k or statistics.mean(rises)),
        "mean_sd": round(mean_sd, 6),
        "excess_sd": round(excess_sd, 6),
        "count": len(members),
        "first": members[0].run,
        "run": members[-1].run,
        "start_c": round(statistics.mean([point.start_c for point in members]), 2),
        "rise_k": round(statistics.mean(rises), 3),
        "low_k": round(min(rises), 3),
        "high_k": round(max(rises), 3),
    }
    if standing.as_line and len(members) >= standing.needed:
        basis["as_line"] = True
    return basis


def _titration_line(points: list[Any], derived: Fields, marks: list[Any]) -> None:
    """D5865 10.6.1.2, from the calibrations that were titrated."""
    points = [point for point in points if point.acid_ml is not None]
    rises = [point.rise_k for point in points]
    spread = max(rises) / min(rises) if points else 1
    if len(points) < _TITRATIONS or spread < _TITRATION_SPREAD:
        marks.append(["titrations", len(points)])
    if spread >= _LEAST_SPREAD:
        slope, intercept, sd_ml = statistics.line(rises, [point.acid_ml for point in points])
        derived.update({"acid_slope": round(slope, 4), "acid_intercept": round(intercept, 4)})
        if len(points) > 2:
            derived["acid_sd"] = round(sd_ml, 2)


def tape_value(lab: Any, derived: Fields, marks: list[Any]) -> Job:
    points = (yield from series.load(lab, series.TAPE)).points
    if points:
        derived["tape_value"] = round(statistics.mean(values_of(points)), 1)
        if len(points) < _TAPES:
            marks.append(["tapes", len(points)])


def take(lab: Any, record: Record, rise_k: float | None) -> Job:
    """The fields that tie a run to the calibrations as they are now: basis, derived and marks."""
    start = record.start
    found, method, jacket = yield from _nearest(lab, record)
    basis: Fields = {}
    derived: Fields = {}
    marks = []
    if found.points and not (record.kind == "calibration" and "series" in record.texts):
        standing = yield from found.standing(method)
        basis = yield from _figures(standing, rise_k)
        if (method, jacket) != (start["method"], start["jacket"]):
            marks = [["borrowed", method, jacket]]
        elif record.kind != "calibration":
            marks = yield from standing_marks(lab, found, standing, start["bomb"], start["date"])
    elif record.kind != "calibration":
        marks = [["uncalibrated"]]
    yield
    if start.get("titration") == "calculated" and "acid" not in record.texts:
        own = found.points if method == start["method"] else []  # titrants differ between methods
        _titration_line(own, derived, marks if record.kind != "calibration" else [])
    if "tape_mass" in record.texts and "tape_value" not in record.texts:
        yield from tape_value(lab, derived, marks)
    return {"basis": basis, "derived": derived, "marks": marks}


def at_start(lab: Any, record: Record) -> Job:
    yield from series.settle(lab)
    return (yield from take(lab, record, None))

"""What a run takes from the calibrations."""

from adiabat import methods
from adiabat.hints import Any, Fields, Job
from adiabat.lab import series
from adiabat.lab.doubts import standing_marks
from adiabat.lab.record import Record
from adiabat.methods import statistics
from adiabat.methods.checks import Standing, values_of

_TITRATIONS = 6  # D5865 10.6.1.2
_TITRATION_SPREAD = 1.3  # of the rises; its 0.8 to 1.2 g would be 1.5
_LEAST_SPREAD = 1.05  # below this the line's slope is only noise
_TAPES = 3  # D4809 9.2
# Another method's marks would be worded with the wrong clauses.
_BORROWED = {"investigate": "failed", "check": "in doubt", "untested": "overdue"}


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
        basis.update({"as_line": True, "capacity_slope": round(figures["capacity_slope"], 3)})
    if not all(point.final for point in members):
        basis["unfinished"] = True
    return basis


def _titration_line(rows: list[Any], kind: str, derived: Fields, marks: list[Any]) -> None:
    """D5865 10.6.1.2. A calibration is titrated until the line is complete."""
    rises = [row[1] for row in rows]
    spread = max(rises) / min(rises) if rows else 1
    if len(rows) < _TITRATIONS or spread < _TITRATION_SPREAD:
        if kind == "calibration":
            return
        marks.append(["titrations", len(rows)])
    if spread >= _LEAST_SPREAD:
        slope, intercept, sd_ml = statistics.line(rises, [row[2] for row in rows])
        derived.update({"acid_slope": round(slope, 4), "acid_intercept": round(intercept, 4)})
        if len(rows) > 2:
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
        if record.kind != "calibration":
            marks = yield from standing_marks(lab, found, standing, start["bomb"], start["date"])
        # A failed reference bears on the runs after it, unless they are references themselves.
        last = 0 if "reference" in record.texts else record.run or lab.store.last_run + 1
        marks = [mark for mark in marks if mark[0] != "reference" or mark[1] < last]
        if (method, jacket) != (start["method"], start["jacket"]):
            theirs, marks = marks, [["borrowed", method, jacket]]
            for mark in theirs:
                if mark[0] in _BORROWED or mark[0] == "overdue":
                    marks.append(["lent", _BORROWED.get(mark[0], mark[0])])
                elif mark[0] in ("reference", "lacking", "unfinished"):
                    marks.append(mark)
    elif record.kind != "calibration":
        marks = [["uncalibrated"]]
    yield
    if start.get("titration") == "calculated" and "acid" not in record.texts:
        own = method == start["method"]  # titrants differ between methods
        _titration_line(found.state["titrations"] if own else [], record.kind, derived, marks)
    if "tape_mass" in record.texts and "tape_value" not in record.texts:
        yield from tape_value(lab, derived, marks)
    return {"basis": basis, "derived": derived, "marks": marks}


def at_start(lab: Any, record: Record) -> Job:
    yield from series.settle(lab)
    return (yield from take(lab, record, None))

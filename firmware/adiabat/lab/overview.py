"""How each bomb's calibration stands, and what is due."""

from adiabat import methods
from adiabat.hints import Any, Fields, Job
from adiabat.lab import bombs, doubts, marks, series
from adiabat.lab.record import Record
from adiabat.methods import statistics
from adiabat.methods.checks import values_of
from adiabat.records import dates


def _figures(lab: Any, name: str, method_name: str, bomb: int) -> Job:
    """A series in figures, with its points and its standing."""
    found = yield from series.load(lab, name)
    if not found.points:
        return {"count": 0, "verdict": "none", "warnings": []}, [], None
    standing = yield from found.standing(method_name)
    figures = standing.series()
    del figures["problem"]
    figures.update({"verdict": standing.verdict, "more_runs": standing.more_runs})
    figures["accepted"] = standing.verdict not in ("provisional", "investigate")
    figures["clause"] = standing.clause
    now = lab.clock.now()
    due = yield from doubts.standing_marks(lab, found, standing, bomb, now)
    if now is None and standing.verdict != "provisional":
        due.append(["undated"])
    figures["warnings"] = [marks.sentence(mark, standing.method) for mark in due]
    for group in () if standing.as_line else (standing.members, standing.failed):
        yield
        final = [point for point in group if point.final]
        place = statistics.outlier(values_of(final)) if final else None
        if place is not None:
            run = figures["outlier_run"] = final[place].run
            figures["warnings"].append(
                f"Calibration run {run} is an outlier by Grubbs' test, and still counts. If its "
                f"combustion was incomplete, type: void {run} reason=TEXT"
            )
    return figures, found.points, standing


def _summary(figures: Fields, bomb: int) -> str:
    if not figures["count"]:
        return f"Bomb {bomb} has no calibration under this method and jacket."
    text = "Bomb {}: {mean_j_k:.1f} J/K from {count}"
    text += " runs, RSD {rsd_percent:.3f} %" if figures["count"] > 1 else " run"
    outcome = {
        "keep": "confirmed by its check",
        "replace": "updated by its check",
        "run_more": "being checked",
        "investigate": "failed",
    }.get(figures["verdict"], figures["verdict"])
    return text.format(bomb, **figures) + f", {outcome}."


def add_standing(lab: Any, record: Record, result: Fields) -> Job:
    """Add to a calibration's result how its series now stands. Returns that as a sentence."""
    bomb, method = record.start["bomb"], record.start["method"]
    figures = (yield from _figures(lab, series.name_for(record), method, bomb))[0]
    for name in ("count", "mean_j_k", "rsd_percent", "accepted", "verdict", "more_runs"):
        if name in figures:
            result[name] = figures[name]
    own = marks.sentence(["unfinished", record.run], record.method())
    result["warnings"] += [warning for warning in figures["warnings"] if warning != own]
    return _summary(figures, bomb)


def _name_in_use(lab: Any, bomb: int, method: str) -> str:
    settings = lab.settings
    return series.name_of(bomb, method, settings["jacket"], settings["mass_basis"] == "total")


def _date(day: int | None) -> str | None:
    return None if day is None else dates.to_text(day * dates.DAY_S)[:10]


def calibration(lab: Any, bomb: int | None, method: str | None) -> Job:
    bomb, method = bombs.chosen(lab, bomb), method or lab.settings["method"]
    found, points, standing = yield from _figures(
        lab, _name_in_use(lab, bomb, method), method, bomb
    )
    found.update({"bomb": bomb, "method": method, "jacket": lab.settings["jacket"], "runs": []})
    found["firings"] = bombs.state(lab, bomb)["firings"]
    lines = [_summary(found, bomb)]
    for point in points:
        role = "series" if point in standing.members else "check"
        row = {"run": point.run, "date": _date(point.day), "role": role}
        row.update({"capacity_j_k": point.value, "rise_k": point.rise_k})
        found["runs"].append(row)
        figures = f"{point.value:9.1f} J/K  rise {point.rise_k:.4f} K"
        lines.append(f"  Run {point.run:<5} {row['date'] or 'undated':<10} {figures}  {role}")
        yield
    if standing and standing.as_line:
        line = "  Line: {capacity_intercept_j_k:.1f} {capacity_slope:+.2f} x rise, J/K (CEN Eq 11)"
        lines.append(line.format(**found))
    lines.append(f"Fired {found['firings']} times, of {lab.settings['service_interval']}.")
    found["message"] = "\n".join(lines)
    return found


def due(lab: Any) -> Job:
    found, name = [], lab.settings["method"]
    yield
    method = methods.load(name)
    yield
    for bomb in range(1, methods.BOMBS + 1):
        figures, _, standing = yield from _figures(lab, _name_in_use(lab, bomb, name), name, bomb)
        items = figures["warnings"]
        if not standing and (bomb == lab.settings["bomb"] or bombs.state(lab, bomb)["run"]):
            runs = method.SERIES["runs"]
            items.append(f"Run {runs} calibrations{methods.cite(method, 'series')}.")
        elif not items and standing and hasattr(method, "CHECK_DAYS"):
            last = _date(standing.checked_day + method.CHECK_DAYS)
            items.append(f"Check the calibration by {last}{methods.cite(method, 'interval')}.")
        items += [marks.sentence(mark, method) for mark in bombs.service_marks(lab, bomb)]
        found += [f"bomb {bomb}: {item[0].lower()}{item[1:]}" for item in items]
        yield
    found += lab.store.warnings()
    return {"due": found, "message": "\n".join(found) or "Nothing is due."}

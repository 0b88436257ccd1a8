"""The stored calibration series: one for each bomb, method and jacket, and one for the tape.

A series holds a copy of each run's figures, so it outlives results that are cleared or damaged.
A run and its series take two writes. The document "changing" holds the run's figures between
them, and whoever loads a series applies them to it again.
"""

from adiabat import methods
from adiabat.hints import Any, Fields, Job
from adiabat.lab import bombs
from adiabat.lab.record import Record
from adiabat.methods.checks import Point, Standing

TAPE = "tape"
_TIDY_ROWS = 24
_MOST_ROWS = 32
_TITRATIONS_KEPT = 12


def name_of(bomb: int, method: str, jacket: str, total_mass: bool) -> str:
    return f"series-{bomb}-{method}-{jacket}" + ("-total" if total_mass else "")


def name_for(record: Record, method: str = "", jacket: str = "") -> str:
    """The series that a run's bomb has under its own method and jacket, or under others."""
    start = record.start
    total_mass = "crucible_mass" in start["inputs"]
    return name_of(start["bomb"], method or start["method"], jacket or start["jacket"], total_mass)


def _row(point: Point) -> str:
    """Rows are text, which the store loads in one quick step."""
    day = "-" if point.day is None else point.day
    figures = f"{point.value:.7g} {point.rise_k:.4f} {point.start_c:.2f} {point.sd * 1e6:.0f}"
    return f"{point.run} {figures} {day} {point.final}"


def _point(row: str) -> Point:
    run, value, rise, start, sd, day, final = row.split(" ")
    point = Point(int(run), float(value), float(rise), None if day == "-" else int(day))
    point.start_c, point.sd, point.final = float(start), float(sd) / 1e6, int(final)
    return point


def _point_of(record: Record, figures: list[Any]) -> Point:
    measured = record.measurement
    point = Point(record.run, figures[0], measured["rise_k"], bombs.day_of(record.start["date"]))
    point.start_c, point.sd, point.final = measured["start_c"], figures[1], figures[2]
    return _point(_row(point))


class Series:
    """Runs before `first` belong to an older series. Of those to `settled` only the members are
    kept, and `held` is where they left the standing. `titrations` has [run, rise, ml]."""

    def __init__(self, lab: Any, name: str) -> None:
        self.lab, self.name = lab, name
        self.state: Fields = {"first": 0, "settled": 0, "rows": [], "titrations": []}
        self.state.update(lab.store.load(name))
        self.points: list[Point] = []

    def read(self) -> Job:
        for row in self.state["rows"]:
            self.points.append(_point(row))
            yield
        return self

    def standing(self, method_name: str) -> Job:
        settings, settled = self.lab.settings, self.state["settled"]
        yield
        method = methods.load(method_name)
        yield
        standing = Standing(
            method,
            settings["checks"] == "rolling",
            settings["capacity_model"] == "line",
        )
        if settled:
            standing.resume([p for p in self.points if p.run <= settled], self.state["held"])
        for point in self.points:
            # A check without its wire and acid would fail for that alone, so it waits for them.
            if point.run > settled and (point.final or standing.verdict == "provisional"):
                standing.add(point)
                yield
        return standing

    def apply(self, record: Record, figures: list[Any] | None) -> Job:
        """Bring the series into line with one run. Doing it twice changes nothing."""
        run, state = record.run, self.state
        if record.status == "damaged":
            return
        point = _point_of(record, figures) if figures and record.stands() else None
        self._titrated(run, point, point and figures and figures[3])
        if run < state["first"]:
            return
        if point and "series" in record.texts and run > state["first"]:
            self.points = [other for other in self.points if other.run >= run]
            state.update({"first": run, "settled": 0})
        known = run in [other.run for other in self.points]
        if point and not known and run > state["settled"]:
            yield from self._make_room(record)
        self.points = [other for other in self.points if other.run != run]
        if point and (known or run > state["settled"]):
            self.points = sorted(self.points + [point], key=lambda other: other.run)

    def _titrated(self, run: int, point: Any, acid_ml: Any) -> None:
        """They outlast a series. The two lowest and highest rises stay, to hold the line's ends."""
        rows = [row for row in self.state["titrations"] if row[0] != run]
        if acid_ml is not None:
            rows.append([run, point.rise_k, acid_ml])
        if len(rows) > _TITRATIONS_KEPT:
            rows.remove(min(sorted(rows, key=lambda row: row[1])[2:-2]))
        self.state["titrations"] = sorted(rows)

    def _make_room(self, record: Record) -> Job:
        """Let go of runs that no longer bear on the standing. Their own records stay."""
        points = self.points
        if len(points) < _TIDY_ROWS or points[-1].run > record.run:
            return
        if self.name == TAPE:
            del points[0]
            return
        standing = yield from self.standing(record.start["method"])
        awaited = [point for point in points[-4:] if not point.final]
        if (standing.more_runs or awaited) and len(points) < _MOST_ROWS:
            return
        self.points, later = standing.members, standing.pending[-standing.needed :]
        if standing.verdict == "provisional":
            self.state.update({"first": self.points[0].run, "settled": 0})
            return
        settled = later[0].run - 1 if later else max([p.run for p in points if p.final])
        self.state.update({"settled": settled, "held": standing.held()})
        self.points += [p for p in points if p in later or (p in awaited and p.run > settled)]

    def describe(self, method_name: str) -> Job:
        """The series in a few words, for the audit trail."""
        if not self.points:
            return "none"
        if self.name == TAPE:
            mean_j_g = sum([point.value for point in self.points]) / len(self.points)
            return f"{mean_j_g:.0f} J/g from {len(self.points)}"
        standing = yield from self.standing(method_name)
        text = "{mean_j_k:.2f} J/K from {count}, ".format(**standing.series())
        return text + standing.verdict

    def save(self) -> Job:
        rows = []
        for point in self.points:
            rows.append(_row(point))
            yield
        self.state["rows"] = rows
        yield from self.lab.store.save(self.name, self.state)


def _home(record: Record) -> str | None:
    if record.kind == "calibration":
        return name_for(record)
    return TAPE if record.kind == "tape" else None


def _changing(lab: Any) -> Job:
    """The run whose new entry has been written, if there is one, and its figures."""
    yield
    changing = lab.store.load("changing")
    entries = (yield from lab.store.entries(changing["run"])) if changing else []
    written = len(entries) >= changing.get("entries", 1)
    return Record(changing["run"], entries) if written else None, changing.get("figures")


def load(lab: Any, name: str) -> Job:
    yield
    series = yield from Series(lab, name).read()
    record, figures = yield from _changing(lab)
    if record and _home(record) == name:
        yield from series.apply(record, figures)
    return series


def settle(lab: Any) -> Job:
    """Write the series of the run that is changing, if there is one."""
    record, figures = yield from _changing(lab)
    name = record and _home(record)
    if not name:
        return
    series = yield from Series(lab, name).read()
    old = yield from series.describe(record.start["method"])
    yield from series.apply(record, figures)
    new = yield from series.describe(record.start["method"])
    if new != old:
        last = record.entries[-1][1] if record.entries[-1][0] != "measured" else record.start
        entry = {"kind": record.kind, "run": record.run, "date": last.get("date")}
        entry["operator"] = last.get("operator", record.start.get("operator", ""))
        entry["changes"] = [[name.replace("series", "bomb").replace("-", " "), old, new]]
        yield from lab.store.log(entry)
    yield from series.save()
    yield from lab.store.save("changing", {})


def add_entry(lab: Any, record: Record, kind: str, fields: Fields, figures: Any) -> Job:
    """Add an entry to a run, and keep its series true whenever the power fails."""
    if _home(record):
        yield from settle(lab)
        changing = {"run": record.run, "entries": len(record.entries) + 1, "figures": figures}
        yield from lab.store.save("changing", changing)
    # A reference's failure is noted first and its pass last, so a power cut errs on the safe side.
    passed = figures[4] if figures and kind == "finish" else None
    if passed is False:
        yield from bombs.note_reference(lab, record, passed)
    yield from lab.store.add(record.run, kind, fields)
    if record.kind == "sample" and kind != "measured":
        yield from bombs.note_reference(lab, record, passed)
    if _home(record):
        yield from settle(lab)

"""A run as its stored entries tell it.

start     kind, method, bomb, jacket, date, operator, inputs as typed, constants that were set
measured  the measurement, the calibration used (`basis`), `marks`, the `value` obtained
finish    date, operator, the inputs that changed, the new `value`; `basis` if it changed;
          `was`, the earlier dry and net values that an amendment changed
end       date, operator, status and reason of a run that was aborted or made void
"""

from adiabat import methods
from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab.phases import call

_LATEST = ("basis", "derived", "marks", "value")
_LOOK_BACK = 20


class Record:
    def __init__(self, run: int, entries: list[Any], under_way: int | None = None) -> None:
        self.run = run
        self.entries = entries
        self.start: Fields = entries[0][1]
        self.kind: str = self.start.get("kind", "")
        self.texts: dict[str, str] = {}
        self.measurement: Fields = {}
        self.latest: Fields = {}
        self.finishes = 0
        self._values: Fields = {}
        self.reason = ""
        self.status = "running" if run == under_way else "interrupted"
        for kind, fields in entries:
            self._take(kind, fields)
        if self.status != "void" and "damaged" in [entry[0] for entry in entries]:
            self.status = "damaged"

    def _take(self, kind: str, fields: Fields) -> None:
        for name, text in fields.get("inputs", {}).items():
            if text is None:
                self.texts.pop(name, None)
            else:
                self.texts[name] = text
        self.latest.update({name: fields[name] for name in _LATEST if name in fields})
        if kind == "measured":
            self.measurement = {name: fields[name] for name in fields if name not in _LATEST}
            self.status = "preliminary"
        elif kind == "finish":
            self.finishes += 1
            self.status = "final"
        elif kind == "end":
            self.status, self.reason = fields["status"], fields["reason"]

    def stands(self) -> bool:
        return self.status in ("preliminary", "final")

    def method(self) -> Any:
        if self.start.get("method") not in methods.NAMES:
            raise Refused("method", f"The method of run {self.run} is not in this release.")
        return methods.load(self.start["method"])

    def followed_by(self, kind: str, fields: Fields) -> "Record":
        return Record(self.run, self.entries + [(kind, fields)])

    def values(self) -> Job:
        """The constants and inputs that the calculations take."""
        if not self._values:
            yield
            self.method()  # which may have to be loaded, so it has a turn to itself
            self._values = yield from call("keys", "values", self)
        return dict(self._values)


def headline(kind: str) -> str:
    """The key of the result that is stored as `value`."""
    return "capacity_j_k" if kind == "calibration" else "gross_j_g"


def read(lab: Any, run: int) -> Job:
    entries = yield from lab.store.entries(run)
    if not entries:
        last = lab.store.last_run
        why = "It has been cleared from the board" if 0 < run <= last else f"The last is {last}"
        raise Refused("no-run", f"There is no run {run}. {why}.")
    return Record(run, entries, lab.under_way)


def cancel(lab: Any, run: int, status: str, reason: str) -> Job:
    """A measurement that is already stored was complete, and stands."""
    try:
        if not (yield from read(lab, run)).measurement:
            fields = lab.stamp()
            fields.update({"status": status, "reason": reason[:200]})
            yield from lab.store.add(run, "end", fields)
    finally:
        lab.under_way = None


def last_measured(lab: Any) -> Job:
    """The run that a bare `finish` means. It never amends a result from behind a failed run."""
    failed = None
    for found in lab.store.runs():
        if found:
            record = Record(found[0], found[1], lab.under_way)
            if record.status == "preliminary" or (record.status == "final" and not failed):
                return record
            if record.status != "running":
                failed = failed or record
            if record.status == "final" or record.run < lab.store.last_run - _LOOK_BACK:
                break
        yield
    if failed:
        raise Refused(
            "no-run",
            f"Run {failed.run} is {failed.status}, so it has no result to finish. "
            "To amend an earlier one, give its number.",
        )
    raise Refused("no-run", "No run has been measured yet, so there is nothing to finish.")

"""The laboratory: runs, results, calibrations and bombs.

This is all that stays in memory. The work is in modules that are borrowed for each job, as
functions that take the lab first. All state is in the store, so there is none to rebuild.
"""

from adiabat.hints import Any, Fields, Job
from adiabat.lab.phases import call


class Lab:
    """Every method is a job, except `reload` and `stamp`."""

    def __init__(self, store: Any, settings: Any, clock: Any) -> None:
        self.store = store
        self.settings = settings
        self.clock = clock
        self.under_way: int | None = None  # any other run without an end was interrupted
        self.writing = False

    def reload(self) -> None:
        self.under_way = None

    def stamp(self) -> Fields:
        """When and who, for an audit entry."""
        return {"date": self.clock.now(), "operator": self.settings["operator"]}

    def begin(self, kind: str, inputs: dict[str, str]) -> Job:
        """Check the inputs and the limits, and record the start of a run."""
        return self._write("charge", "begin", kind, inputs)

    def fired(self, run: int) -> Job:
        return self._write("bombs", "count_firing", run)

    def cancel(self, run: int, status: str, reason: str) -> Job:
        """End a run that has no measurement, as "aborted" or "void"."""
        return self._write("record", "cancel", run, status, reason)

    def conclude(self, run: int, measurement: Fields, trace: Any) -> Job:
        return self._write("findings", "conclude", run, measurement, trace)

    def finish(self, run: int | None, inputs: dict[str, str]) -> Job:
        """Take the findings of a run (None: the last one measured), or amend them."""
        return self._write("findings", "finish", run, inputs)

    def void(self, run: int, reason: str) -> Job:
        return self._write("findings", "void", run, reason)

    def service(self, bomb: int | None = None) -> Job:
        """Record that a bomb has been serviced."""
        return self._write("bombs", "record_service", bomb)

    def result(self, run: int) -> Job:
        return self._call("evaluation", "result", run)

    def results(
        self,
        count: int | None = 20,
        id: str | None = None,
        kind: str | None = None,
        before: int | None = None,
        status: str | None = None,
    ) -> Job:
        """Yield results, newest first, and None between pieces. `id` may be part of one."""
        return self._call("evaluation", "results", count, id, kind, before, status)

    def sample(self, id: str) -> Job:
        """The duplicates of a sample: their mean, and whether they agree."""
        return self._call("duplicates", "sample", id)

    def sections(self, run: int) -> Job:
        """The report of a run, as a list of (heading, [(label, text), ...])."""
        return self._call("evaluation", "sections", run)

    def report(self, run: int) -> Job:
        """Yield the lines of a run's report, and None between pieces."""
        for heading, rows in (yield from self.sections(run)):
            yield heading
            for label, text in rows:
                yield f"  {label:<39} {text}" if label or heading == "History" else "  " + text

    def audit(self, run: int | None = None) -> Job:
        """Yield the lines of a run's history, or of the settings' and calibrations'."""
        return self._call("audit", "audit", run)

    def due(self) -> Job:
        return self._call("overview", "due")

    def calibration(self, bomb: int | None = None, method: str | None = None) -> Job:
        """A bomb's series and checks, under the method in use unless another is named."""
        return self._call("overview", "calibration", bomb, method)

    def questions(self, verb: str, given: dict[str, str], run: int | None = None) -> Job:
        """The keys that text mode should ask for."""
        return self._call("typed", "questions", verb, given, run)

    def _call(self, module: str, function: str, *arguments: Any) -> Job:
        return call(module, function, self, *arguments)

    def _write(self, module: str, function: str, *arguments: Any) -> Job:
        while self.writing:
            yield
        self.writing = True
        try:
            return (yield from self._call(module, function, *arguments))
        finally:
            self.writing = False

"""Verbs that look at the laboratory's records, void a run, or record a service."""

from adiabat.console.request import Request
from adiabat.errors import Refused
from adiabat.hints import Any, Job
from adiabat.loading import borrow
from adiabat.methods import BOMBS
from adiabat.methods.keys import Choice, Whole

_USUAL_COUNT = "20"
_FILTERS = (
    Choice("kind", ("sample", "calibration", "tape"), None, ""),
    Choice(
        "status",
        ("running", "preliminary", "final", "void", "aborted", "interrupted", "damaged"),
        None,
        "",
    ),
)


def list(app: Any, request: Request) -> Job:
    values = request.values
    request.expect(0 if "count" in values else 1, ("count", "id", "kind", "status", "before"))
    text = request.word(values.get("count", _USUAL_COUNT).lower())
    count = None if text == "all" else request.whole_number(text, "The count")
    filters = {key.name: key.parse(values[key.name]) for key in _FILTERS if key.name in values}
    if "before" in values:
        filters["before"] = request.whole_number(values["before"], "before")
    shown = last = 0
    results = app.lab.results(count, id=values.get("id"), **filters)
    try:
        for result in results:
            if result:
                shown, last = shown + 1, result["run"]
            yield result and ("runs", result)
    finally:
        results.close()  # after Ctrl-C, MicroPython would leave its borrowed modules loaded
    if not shown:
        advice = "To see them all, type: list" if values else "To start one, type: run"
        return {"runs": [], "message": "No runs were found. " + advice}
    more = f" For older ones, add: before={last}" if shown == count and last > 1 else ""
    return {"message": "For one in full, type: report N." + more}


def report(app: Any, request: Request) -> Job:
    request.expect(1)
    run = request.run_number() or app.store.last_run
    if not run:
        raise Refused("no-run", "There are no runs yet. To start one, type: calibrate")
    yield from app.lab.report(run)
    return (yield from app.lab.result(run)) if request.json else {}


def audit(app: Any, request: Request) -> Job:
    request.expect(1)
    run = request.run_number()
    yield from app.lab.audit(run)
    advice = "That is every change on record, newest first. For those to a run, type: audit N"
    return {"lines": [], "message": f"To amend it, type: finish {run}" if run else advice}


def void(app: Any, request: Request) -> Job:
    request.expect(1, ("reason",))
    run, reason = request.run_number(), request.values.get("reason", "")
    if run is None:
        raise request.misuse("Say which run, as in: void 12 reason=soot.")
    if not (reason or request.json):
        yield (yield from app.lab.result(run))["message"]
        with (yield from borrow("console.dialogue")) as dialogue:
            reason = yield from dialogue.ask("Reason", str, takes_text=True, needed=True)
    return (yield from request.whole(app.lab.void(run, reason)))


def sample(app: Any, request: Request) -> Job:
    request.expect(0 if request.values else 1, ("id",))
    name = request.words[0] if request.words else request.values.get("id")
    if not name:
        raise request.misuse("Say which sample, as in: sample coal-117.")
    return app.lab.sample(name)


def due(app: Any, request: Request) -> Job:
    request.expect(0)
    return app.lab.due()


def _bomb(request: Request) -> "int | None":
    request.expect(0 if request.values else 1, ("bomb",))
    text = request.word() or request.values.get("bomb")
    return None if text is None else Whole("bomb", "", 1, BOMBS, None, "").parse(text)


def calibration(app: Any, request: Request) -> Job:
    return app.lab.calibration(_bomb(request))


def service(app: Any, request: Request) -> Job:
    # A bare `service`, typed to see what it does, must not clear a safety counter.
    bomb = _bomb(request)
    if bomb is None:
        raise request.misuse("Say which bomb has been serviced, as in: service 1.")
    if app.instrument.busy:
        raise Refused("busy", "A service cannot be recorded during a run. Wait, or type abort.")
    return request.whole(app.lab.service(bomb))

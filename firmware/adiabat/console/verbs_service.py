"""The installer's verbs: selftest, probes and maintenance."""

from adiabat.console.request import WAIT, Request
from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.loading import borrow
from adiabat.methods.keys import Key

_REFERENCE = Key("reference", "C", 5, 45, None, "The reference thermometer's reading")
_POINTS = "probe-points"  # a document: baths take long enough for the power to be turned off


def _require_rest(app: Any, request: Request) -> None:
    """A fault is no bar: these verbs are how one is traced and mended."""
    if app.instrument.busy:
        raise Refused(
            "busy",
            f"The instrument is {app.instrument.state}, so {request.verb} must wait."
            " Let it finish, or type: abort",
        )


def selftest(app: Any, request: Request) -> Job:
    request.expect(1)
    guided = request.word() == "switches"
    if request.words and not guided:
        raise request.misuse("Type selftest, or selftest switches.")
    _require_rest(app, request)
    with (yield from borrow("instrument.selftest")) as module:
        test = module.SelfTest(app.instrument, WAIT)
        yield from test.guided() if guided else test.unattended(app.room.room_c)
    if test.failed:
        message = f"Failed: {', '.join(test.failed)}. Mend that, then test again."
    else:
        message = "Nothing failed. Next: " + ("match" if guided else "selftest switches")
    return {"passed": not test.failed, "message": message}


def probes(app: Any, request: Request) -> Job:
    request.expect(1, ("reference",))
    if request.words and (request.word() != "restart" or request.values):
        raise request.misuse("Type probes, probes reference=20.013, or probes restart.")
    _require_rest(app, request)
    points = [] if request.words else app.store.load(_POINTS).get("points", [])
    if request.values:
        reference_c = _REFERENCE.parse(request.values["reference"])
        with (yield from borrow("instrument.probe_calibration")) as module:
            point = yield from module.measure(app.instrument, reference_c, WAIT)
            points = module.with_point(points, point)
            if len(points) == module.POINTS:
                return (yield from request.whole(_apply(app, module, points)))
    if request.words or request.values:
        yield from request.whole(app.store.save(_POINTS, {"points": points}))
    taken = [point[0] for point in points]
    listed = ", ".join([f"{celsius:.3f} C" for celsius in taken]) or "none"
    return {
        "points_c": taken,
        "message": f"Points so far: {listed}. Three are needed, near 15, 25 and 35 C. With the"
        " probes and the reference in one stirred bath, type: probes reference=READING",
    }


def _apply(app: Any, calibration: Any, points: list[Any]) -> Job:
    try:
        texts = calibration.settings_for(points, app.board.BRIDGE_OHM)
        yield from app.settings.change(texts)
    except Refused as refusal:
        raise Refused(
            "probes",
            f"These points fit no thermistor, so nothing was changed. {refusal.message}"
            " Take the last point again, or type: probes restart",
        )
    yield from app.store.save(_POINTS, {"points": []})
    lines = [f"{name}={texts[name]}" for name in sorted(texts)]
    lines.append("Stored. Temperatures have a new scale: type match, then calibrate each bomb.")
    taken = [point[0] for point in points]
    return {"points_c": taken, "settings": texts, "message": "\n".join(lines)}


def maintenance(app: Any, request: Request) -> Fields:
    request.expect(0)
    _require_rest(app, request)
    app.instrument.stop()
    open("maintenance", "w").close()  # main.py looks for it
    app.restart_soon()
    return {"message": "Restarting with outputs off and no watchdog. To return: adiabat flash"}

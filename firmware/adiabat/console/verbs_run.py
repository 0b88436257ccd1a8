"""Verbs that start, end and finish the instrument's work. None of them can fire the bomb."""

from adiabat.console import dialogue
from adiabat.console.request import Request
from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job

_BALANCE_TROUBLE = {
    "silent": "does not answer. Check its cable, balance_baud and balance_framing",
    "garbled": "sends what cannot be read. Check balance_baud and balance_framing",
    "unstable": "is not stable. Shut its doors and try again",
    "out of range": "is out of range. Check the load and the pan",
    "error": "reports an error. Look at its display",
    "not in g": "is in another unit. Set it to g or mg",
    "empty": "reads zero or less. Tare it, then put the sample on",
}


def _answer(app: Any, key: Any, needed: bool) -> Job:
    label = key.help[0].upper() + key.help[1:] + (", " + key.unit if key.unit else "")
    if key.name != "mass" or not app.balance.fitted():
        return (yield from dialogue.ask(label, key.parse, dialogue.takes_text(key), needed))
    with app.balance as balance:
        yield from dialogue.first_weight(balance)
        return (yield from dialogue.ask(label, key.parse, False, needed, balance))


def _completed(app: Any, request: Request, run: "int | None" = None) -> Job:
    """The line's values, and in text mode the answers to what it left out."""
    values = request.values
    if not request.json:
        for key in app.lab.questions(request.verb, values, run):
            answer = yield from _answer(app, key, key.name == "mass")
            if answer:
                values[key.name] = answer
    return values


def _start(app: Any, request: Request, kind: str) -> Job:
    request.expect(0, None)
    instrument = app.instrument
    # The instrument is about to refuse these, so nothing is asked first.
    hopeless = instrument.busy or instrument.state == "fault"
    inputs = request.values if hopeless else (yield from _completed(app, request))
    return (yield from request.whole(instrument.start_run(kind, inputs)))


def run(app: Any, request: Request) -> Job:
    return _start(app, request, "sample")


def calibrate(app: Any, request: Request) -> Job:
    return _start(app, request, "calibration")


def tape(app: Any, request: Request) -> Job:
    return _start(app, request, "tape")


def finish(app: Any, request: Request) -> Job:
    request.expect(1, None)
    number = request.run_number()
    inputs = request.values or (yield from _completed(app, request, number))
    return (yield from request.whole(app.lab.finish(number, inputs)))


def _plain(app: Any, request: Request) -> Job:
    request.expect(0)
    return request.whole(getattr(app.instrument, request.verb)())


abort = clear = match = tune = _plain


def weigh(app: Any, request: Request) -> Job:
    request.expect(0)
    if not app.balance.fitted():
        raise Refused("balance", "No balance is set up. Name its make, as in: set balance=mettler")
    with app.balance as balance:
        yield from dialogue.first_weight(balance)
        return _weight(balance)


def _weight(balance: Any) -> Fields:
    if not balance.grams:
        raise Refused("balance", f"The balance {_BALANCE_TROUBLE[balance.trouble]}.")
    message = f"{balance.grams} g. Type run or calibrate, and the weight will be offered."
    return {"mass_g": float(balance.grams), "message": message}

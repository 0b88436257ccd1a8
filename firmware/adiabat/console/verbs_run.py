"""Verbs that start, end and finish the instrument's work. None of them can fire the bomb."""

from adiabat.console import dialogue
from adiabat.console.request import Request
from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.loading import borrow
from adiabat.methods.keys import Amount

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
    label = key.help + (", " + key.unit if key.unit else "")
    if isinstance(key, Amount) and not key.unit:
        label += " (with its unit: cm, mg or J)"
    if key.name != "mass" or not app.balance.fitted():
        return (yield from dialogue.ask(label, key.parse, dialogue.takes_text(key), needed))
    with app.balance as balance:
        yield from dialogue.first_weight(balance)
        return (yield from dialogue.ask(label, key.parse, False, needed, balance))


def _answers(app: Any, keys: list[Any]) -> Job:
    answers = {}
    for key in keys:
        answer = yield from _answer(app, key, key.name in ("mass", "crucible_mass"))
        if answer:
            answers[key.name] = answer
    return answers


def _start(app: Any, request: Request, kind: str) -> Job:
    request.expect(0, None)
    instrument, inputs = app.instrument, request.values
    # Nothing is asked for a run that the instrument is about to refuse.
    if not (request.json or instrument.busy or instrument.state == "fault"):
        keys = yield from app.lab.questions(request.verb, inputs)
        inputs.update((yield from _answers(app, keys)))
    reply = yield from request.whole(instrument.start_run(kind, inputs))
    reply["message"] += "\nWith the lid shut, turn the key to ARMED and wait for the signal."
    return reply


def run(app: Any, request: Request) -> Job:
    return _start(app, request, "sample")


def calibrate(app: Any, request: Request) -> Job:
    return _start(app, request, "calibration")


def tape(app: Any, request: Request) -> Job:
    return _start(app, request, "tape")


def finish(app: Any, request: Request) -> Job:
    request.expect(1, None)
    number, inputs = request.run_number(), request.values
    if not (inputs or request.json):
        # The run is fixed before the questions, as the next one may end while they are open.
        with (yield from borrow("lab.record")) as records:
            record = yield from (
                records.read(app.lab, number) if number else records.last_measured(app.lab)
            )
        number = record.run
        keys = yield from app.lab.questions("finish", {}, number)
        if keys:
            name = record.texts.get("id") or record.kind
            yield f"Findings for run {number}, {name}. Enter skips one; to leave, type cancel."
        inputs = yield from _answers(app, keys)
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

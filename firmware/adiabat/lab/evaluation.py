"""A record's result, worked out afresh from its inputs, constants and measurement."""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab.phases import call
from adiabat.lab.record import Record, headline, read
from adiabat.loading import borrow
from adiabat.records import dates

_AGREEMENT = 1e-5  # between the value stored and the value worked out again


def worked(lab: Any, record: Record, alone: bool = False) -> Job:
    """The result, with its values and terms. `alone` spares the search for duplicates."""
    start, values, terms = record.start, {}, []
    found: Fields = {name: start.get(name) for name in ("kind", "method", "bomb", "jacket")}
    found.update({"run": record.run, "id": record.texts.get("id", ""), "status": record.status})
    found["date"] = None if start.get("date") is None else dates.to_text(start["date"])
    found.update({"operator": start.get("operator", ""), "warnings": []})
    found["amendments"] = max(record.finishes - 1, 0)
    for name, text in (("reason", record.reason), ("note", record.texts.get("note"))):
        if text:
            found[name] = text
    if record.status == "damaged" or not start:
        found["warnings"].append("The record is damaged. Use a copy made by adiabat pull.")
    else:
        try:
            values = yield from record.values()
            found["mass_g"] = values["mass"]
            if record.measurement:
                terms = yield from call("figures", "add", found, values, record)
        except Refused as refusal:
            found["warnings"].append("The result cannot be worked out: " + refusal.message)
    value, stored = found.get(headline(record.kind)), record.latest.get("value")
    if value and stored and abs(value - stored) > _AGREEMENT * abs(value) + 0.5:
        found["warnings"].append(f"The value was {stored:.1f} when it was recorded.")
    if not alone and value and record.status == "final" and record.kind == "sample" and found["id"]:
        yield from call("duplicates", "add", lab, found, values, record)
    yield
    for name, figure in found.items():
        if name[-2:] == "_j" or name[-4:] in ("_j_g", "_j_k"):
            found[name] = round(figure, 2)
    yield from call("wording", "add", found, values, record, lab.settings["unit"])
    return found, values, terms


def evaluate(lab: Any, record: Record) -> Job:
    return (yield from worked(lab, record))[0]


def result(lab: Any, run: int) -> Job:
    return (yield from evaluate(lab, (yield from read(lab, run))))


def sections(lab: Any, run: int) -> Job:
    record = yield from read(lab, run)
    working = yield from worked(lab, record)
    return (yield from call("report", "sections", lab, record, *working))


def results(lab: Any, *wanted: Any) -> Job:
    """With no run under way there is room to keep all phases loaded, which is much quicker."""
    phases = []
    try:
        for name in () if lab.under_way else ("keys", "figures", "wording"):
            phases.append((yield from borrow("lab." + name)))
        yield from _results(lab, *wanted)
    finally:
        for phase in phases:
            phase.__exit__()


def _results(
    lab: Any,
    count: int | None,
    sample: str | None,
    kind: str | None,
    before: int | None,
    status: str | None,
) -> Job:
    shown = 0
    for found in lab.store.runs(before):
        if count is not None and shown >= count:
            return
        yield
        while lab.writing:  # a run has ended meanwhile, and its result needs the heap
            yield
        if not found:
            continue
        record = Record(found[0], found[1], lab.under_way)
        named = (sample or "").lower() in record.texts.get("id", "").lower()
        if named and kind in (None, record.kind) and status in (None, record.status):
            yield (yield from worked(lab, record, True))[0]
            shown += 1

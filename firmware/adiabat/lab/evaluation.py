"""A record's result, worked out afresh from its inputs, constants and measurement."""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.instrument import notes
from adiabat.lab import marks
from adiabat.lab.record import Record, read
from adiabat.methods import bases, display, thermochemistry, uncertainty
from adiabat.methods.inputs import INPUTS, RISE
from adiabat.records import dates

_PROVISIONAL = ("provisional", "days", "scatter", "borrowed")
_AGREEMENT = 1e-5  # between the value stored and the value worked out again


def headline(kind: str) -> str:
    return "capacity_j_k" if kind == "calibration" else "gross_j_g"


def _calibration(found: Fields, values: Fields, terms: list[Any], method: Any) -> Job:
    found.update(thermochemistry.heat_capacity(values, terms))
    yield
    shares = (
        values["standard_sd"] / values["standard"],
        found["rise_sd_k"] / values["rise"],
        values["mass_sd"] / values["mass"],
        uncertainty.corrections_sd_j(values, found, method) / found["energy_j"],
    )
    found.update(uncertainty.budget([found["capacity_j_k"] * share for share in shares], "j_k"))


def _sample(found: Fields, values: Fields, terms: list[Any], record: Record) -> Job:
    method, basis = record.method(), record.latest.get("basis") or {}
    if "capacity" in values:
        basis = {}
        found["warnings"].append("The heat capacity was typed in; its uncertainty is not counted.")
    elif basis:
        values["capacity"] = basis["capacity_j_k"]
    else:
        return
    wanted = ("acid", "wire") if record.kind == "tape" else ("acid", "sulfur", "wire")
    found.update(thermochemistry.gross_value(values, terms, wanted))
    yield
    if record.kind == "sample":
        found.update(bases.other_values(found["gross_j_g"], values, method))
        found["warnings"] += bases.remarks(found, values, method)
        yield
    heat_j_g, combined = found["energy_j"] / values["mass"], uncertainty.combined
    parts = (
        heat_j_g * combined((basis.get("mean_sd", 0), values["standard_sd"] / values["standard"])),
        heat_j_g * combined((basis.get("excess_sd", 0), found["rise_sd_k"] / values["rise"])),
        found["gross_j_g"] * values["mass_sd"] / values["mass"],
        uncertainty.corrections_sd_j(values, found, method) / values["mass"],
    )
    found.update(uncertainty.budget(parts, "j_g"))
    if "reference" in values:
        _against_reference(found, values, method)


def _against_reference(found: Fields, values: Fields, method: Any) -> None:
    """A certificate is for the dry material if its moisture is given, and otherwise as weighed."""
    error_j_g = found.get("gross_dry_j_g", found["gross_j_g"]) - values["reference"]
    limit_j_g = uncertainty.limit_j_g("reference_limit", values, method, values["reference"])
    found.update({"reference_j_g": values["reference"], "reference_error_j_g": error_j_g})
    found["reference_ok"] = abs(error_j_g) <= limit_j_g
    if not found["reference_ok"]:
        found["warnings"].append(
            f"The reference material is {error_j_g:+.0f} J/g from its certificate, and the limit "
            f"is {limit_j_g:.0f} J/g{marks.cite(method, 'reference')}. Check the calibration."
        )


def disagreement(range_j_g: float, limit_j_g: float, method: Any) -> str:
    return (
        f"The duplicates differ by {range_j_g:.0f} J/g, over the repeatability limit of "
        f"{limit_j_g:.0f} J/g{marks.cite(method, 'repeatability')}. Run another."
    )


def _marked(found: Fields, values: Fields, record: Record) -> Job:
    method, warnings = record.method(), found["warnings"]
    stored = record.latest.get("marks") or []
    if "capacity" in record.texts:
        stored = [mark for mark in stored if mark[0] in ("energy", "tapes", "titrations")]
    warnings += [marks.sentence(mark, method) for mark in stored]
    if record.kind != "calibration":
        found["provisional"] = any(mark[0] in _PROVISIONAL for mark in stored)
    yield
    warnings += marks.conditions(record, values, method) + display.wire_remarks(values, method)
    warnings += [notes.sentence(note) for note in record.measurement.get("notes", ())]
    if record.latest.get("duplicates"):
        count, mean_j_g, range_j_g = record.latest["duplicates"]
        limit_j_g = uncertainty.limit_j_g("repeatability", values, method, mean_j_g, count)
        found.update({"duplicates": count, "mean_j_g": mean_j_g, "range_j_g": range_j_g})
        found["repeatability_ok"] = range_j_g <= limit_j_g
        if not found["repeatability_ok"]:
            warnings.append(disagreement(range_j_g, limit_j_g, method))
    if found["date"] is None:
        warnings.append("The run is undated, so rules of time are not checked. See: help time")


def _measured(found: Fields, record: Record) -> Job:
    values = yield from record.values()
    found["mass_g"] = values["mass"]
    if not record.measurement:
        return values, []
    found.update(record.measurement)
    found.pop("notes", None)
    found.setdefault("rise_sd_k", 0.0)
    for name in record.texts:
        if name in INPUTS and INPUTS[name].unit == "%":
            found[name + "_percent"] = values[name]
    terms = thermochemistry.corrections(values, record.method())
    yield
    if not record.stands():
        return values, terms
    if not values["rise"] >= RISE.low:
        found["warnings"].append("There was no rise, so there is no value.")
    elif record.kind == "calibration":
        yield from _calibration(found, values, terms, record.method())
    else:
        yield from _sample(found, values, terms, record)
    yield
    yield from _marked(found, values, record)
    return values, terms


def worked(record: Record, unit: str) -> Job:
    """The result, with the values and the terms that it came from."""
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
            values, terms = yield from _measured(found, record)
        except Refused as refusal:
            found["warnings"].append("The result cannot be worked out: " + refusal.message)
    value, stored = found.get(headline(record.kind)), record.latest.get("value")
    if value and stored and abs(value - stored) > _AGREEMENT * abs(value) + 0.5:
        found["warnings"].append(f"The value was {stored:.1f} when it was recorded.")
    yield
    for name, figure in found.items():
        if name[-2:] == "_j" or name[-4:] in ("_j_g", "_j_k"):
            found[name] = round(figure, 2)
    found["message"] = _summary(found, record, unit)
    return found, values, terms


def _summary(found: Fields, record: Record, unit: str) -> str:
    words = [f"Run {record.run}", found["id"] or record.kind]
    if "rise_k" in found:
        words.append("rise {:.4f} K".format(found["rise_k"]))
    value = spread = ""
    if "gross_j_g" in found:
        value = display.reported(found["gross_j_g"], unit, record.method())
        spread = display.in_unit(found["uncertainty_j_g"], unit, record.method())
    elif "capacity_j_k" in found:
        value, spread = [f"{found[name]:.1f} J/K" for name in ("capacity_j_k", "uncertainty_j_k")]
    # Corrections that are still to come would dwarf the uncertainty.
    awaited = record.status == "preliminary" and found.get("left_out")
    words.append(f"{value} +- {spread}" if value and not awaited else value)
    words.append(f"({record.status}: {record.reason})" if record.reason else f"({record.status})")
    return "  ".join([word for word in words if word])


def evaluate(lab: Any, record: Record) -> Job:
    return (yield from worked(record, lab.settings["unit"]))[0]


def result(lab: Any, run: int) -> Job:
    return (yield from evaluate(lab, (yield from read(lab, run))))


def results(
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
        if not found:
            continue
        record = Record(found[0], found[1], lab.under_way)
        named = (sample or "").lower() in record.texts.get("id", "").lower()
        if named and kind in (None, record.kind) and status in (None, record.status):
            yield (yield from evaluate(lab, record))
            shown += 1

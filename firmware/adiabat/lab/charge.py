"""The start of a run: its inputs, and the limits that protect the bomb and the operator."""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab import basis, bombs, marks, series
from adiabat.lab.record import KEYS, Record
from adiabat.methods import inputs, thermochemistry

_UNKNOWN_AID_J_G = 46000  # as rich as a hydrocarbon
_TAPE_J_G = 33000  # lets through the 1.2 g of D4809 9.2, which a fuel's 46 kJ/g would not
_NOT_FOR = {
    "calibration": ("capacity", "reference"),
    "sample": ("series",),
    "tape": ("tape_mass", "tape_value", "reference"),
}


def check_inputs(record: Record, values: Fields) -> None:
    """Refuse what could not be calculated, or has no meaning for this kind of run."""
    inputs.require(values, KEYS["mass"])
    for name in _NOT_FOR[record.kind]:
        if name in record.texts:
            raise Refused("key", f"{name} has no meaning for a {record.kind} run. Leave it out.")
    if values.get("method", record.start["method"]) != record.start["method"]:
        raise Refused("key", "method is a setting. Before a run, type: set method=NAME")
    if ("crucible_mass" in values) != (record.start.get("mass_basis") == "total"):
        raise Refused(
            "value", "crucible_mass is needed with mass_basis=total, and only then (CEN 9.6.2)."
        )
    inputs.check_together(values)
    trial = dict(values)
    trial["rise"] = 1.0
    thermochemistry.corrections(trial, record.method())


def _expected_j(settings: Any, record: Record, values: Fields) -> float:
    usual = {"calibration": values["standard"], "tape": _TAPE_J_G}.get(record.kind)
    value_j_g = values.get("reference") or usual or settings["expected"]
    if "expected" in record.texts:
        # A certified value is known, so a lower guess cannot talk the limit down.
        value_j_g = max(
            values["expected"], values["standard"] if record.kind == "calibration" else 0
        )
    energy_j = float(values["mass"] * value_j_g)
    for name in ("aid", "tape"):
        energy_j += values.get(name + "_mass", 0) * values.get(name + "_value", _UNKNOWN_AID_J_G)
    if not energy_j <= settings["max_energy"] * 1.000001:
        advice = "Weigh out less" + ("." if usual else ", or give expected= if it is lower.")
        raise Refused(
            "limit",
            f"This mass is expected to give {energy_j:.0f} J, at {value_j_g:.0f} J/g with its aids,"
            f" and max_energy is {settings['max_energy']:.0f} J. {advice}",
        )
    return energy_j


def _check_limits(settings: Any, values: Fields, method: Any) -> None:
    if not values["mass"] <= settings["max_mass"] * 1.000001:
        raise Refused(
            "limit",
            f"mass is {values['mass']:g} g, and max_mass is {settings['max_mass']:g} g. "
            "Weigh out less.",
        )
    low, high = settings["oxygen_min"], settings["oxygen_max"]
    if not low * 0.999999 <= values.get("oxygen", low) <= high * 1.000001:
        raise Refused(
            "limit",
            f"oxygen is {values['oxygen']:.4g} MPa, outside {low:g} to {high:g} MPa"
            f"{marks.cite(method, 'oxygen')}. Do not fire: vent the bomb and start again.",
        )


def _start_entry(lab: Any, kind: str, texts: dict[str, str]) -> Fields:
    settings, start = lab.settings, lab.stamp()
    start.update({"kind": kind, "method": settings["method"], "jacket": settings["jacket"]})
    start["bomb"] = KEYS["bomb"].parse(texts["bomb"]) if "bomb" in texts else settings["bomb"]
    start["inputs"] = texts
    constants = settings.changed_constants()
    if constants:
        start["constants"] = constants
    for name, word in (("titration", "calculated"), ("mass_basis", "total")):
        if settings[name] == word:
            start[name] = word
    return start


def begin(lab: Any, kind: str, given: dict[str, str]) -> Job:
    start = _start_entry(lab, kind, inputs.respelt(given, KEYS))
    record = Record(0, [("start", start)])
    method, bomb = record.method(), start["bomb"]
    values = yield from record.values()
    check_inputs(record, values)
    _check_limits(lab.settings, values, method)
    yield
    taken = yield from basis.take(lab, record, None)
    values.update(taken["derived"])
    expected_j = _expected_j(lab.settings, record, values)
    yield from bombs.count_interrupted(lab)
    bombs.require_serviced(lab, bomb)
    yield from series.settle(lab)
    found = ([] if "capacity" in values else taken["marks"]) + bombs.service_marks(lab, bomb)
    warnings = [marks.sentence(mark, method) for mark in found]
    warnings += lab.store.warnings()
    for name in lab.settings.unreadable:
        warnings.append(f"The stored setting {name} is not valid, so its default is used. Set it.")
    lab.under_way = run = yield from lab.store.start_run(start)
    name, mass = values.get("id") or kind, values["mass"]
    heading = f"Run {run}  {name}  {mass:.7g} g  bomb {bomb}  {method.TITLE}, {start['jacket']}"
    return {
        "run": run,
        "bomb": bomb,
        "expected_j": expected_j,
        "capacity_j_k": values.get("capacity") or taken["basis"].get("capacity_j_k"),
        "wire_burns": values["wire_type"] != "platinum",
        "warnings": warnings,
        "message": heading,
    }

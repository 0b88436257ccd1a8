"""The start of a run: the limits that protect the bomb and the operator."""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab import bombs
from adiabat.lab.phases import call
from adiabat.lab.record import Record
from adiabat.methods import cite

_UNKNOWN_AID_J_G = 46000  # as rich as a hydrocarbon
_TAPE_J_G = 33000  # lets through the 1.2 g of D4809 9.2, which a fuel's 46 kJ/g would not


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
            f"{cite(method, 'oxygen')}. Do not fire: vent the bomb and start again.",
        )


def _note_laboratory(lab: Any) -> Job:
    """Its name is stored once for each change, with the first run that it applies to."""
    rows, name = lab.store.load("lab").get("rows", []), lab.settings["lab"]
    if name != (rows[-1][1] if rows else ""):
        yield from lab.store.save("lab", {"rows": rows + [[lab.store.last_run + 1, name]]})


def begin(lab: Any, kind: str, given: dict[str, str]) -> Job:
    record, values = yield from call("typed", "started", lab, kind, given)
    start, method, bomb = record.start, record.method(), record.start["bomb"]
    _check_limits(lab.settings, values, method)
    yield
    taken = yield from call("basis", "at_start", lab, record)
    values.update(taken["derived"])
    expected_j = _expected_j(lab.settings, record, values)
    yield from bombs.count_interrupted(lab)
    bombs.require_serviced(lab, bomb)
    found = ([] if "capacity" in values else taken["marks"]) + bombs.service_marks(lab, bomb)
    warnings = yield from call("marks", "sentences", found, method)
    yield
    warnings += lab.store.warnings()
    yield
    for name in lab.settings.unreadable:
        warnings.append(f"The stored setting {name} is not valid, so its default is used. Set it.")
    yield from _note_laboratory(lab)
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

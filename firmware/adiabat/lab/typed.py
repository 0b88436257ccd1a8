"""Checks of what is typed about a run, and what text mode asks for."""

from adiabat import methods
from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab.keys import KEYS, values
from adiabat.lab.record import Record, last_measured, read
from adiabat.loading import borrow
from adiabat.methods import inputs
from adiabat.methods.keys import Text

REMOVED = "none"  # as an amendment's value, takes an input away
_AT_START_ONLY = ("bomb", "expected")
_NOT_FOR = {
    "calibration": ("capacity", "reference"),
    "sample": ("series",),
    "tape": ("tape_mass", "tape_value", "reference"),
}


def checked(record: Record, complete: bool = False) -> Job:
    """Refuse what could not be calculated, or has no meaning for this kind of run."""
    found = yield from values(record)
    inputs.require(found, KEYS["mass"])
    for name in _NOT_FOR[record.kind]:
        if name in record.texts:
            raise Refused("key", f"{name} has no meaning for a {record.kind} run. Leave it out.")
    if found.get("method", record.start["method"]) != record.start["method"]:
        raise Refused("key", "method is a setting. Before a run, type: set method=NAME")
    if ("crucible_mass" in found) != (record.start.get("mass_basis") == "total"):
        raise Refused(
            "value", "crucible_mass is needed with mass_basis=total, and only then (CEN 9.6.2)."
        )
    inputs.check_together(found)
    if complete:
        inputs.check_complete(found)
    with (yield from borrow("methods.thermochemistry")) as thermochemistry:
        thermochemistry.corrections(dict(found, rise=1.0), record.method())
    return found


def started(lab: Any, kind: str, given: dict[str, str]) -> Job:
    """The record of a run about to start, and its values."""
    texts = inputs.respelt(given, KEYS)
    settings, start = lab.settings, lab.stamp()
    start.update({"kind": kind, "method": settings["method"], "jacket": settings["jacket"]})
    start["bomb"] = KEYS["bomb"].parse(texts["bomb"]) if "bomb" in texts else settings["bomb"]
    start["inputs"] = texts
    if settings.constants:
        start["constants"] = settings.constants
    for name, word in (("titration", "calculated"), ("mass_basis", "total")):
        if settings[name] == word:
            start[name] = word
    record = Record(0, [("start", start)])
    return record, (yield from checked(record))


def differences(record: Record, given: dict[str, str]) -> Job:
    """What `finish` changes. None takes an input away."""
    yield
    found: Fields = {}
    for name, text in inputs.respelt(given, KEYS).items():
        removed = text.lower() == REMOVED and not isinstance(KEYS[name], Text)
        if record.texts.get(name) == (None if removed else text):
            continue
        if name in _AT_START_ONLY or (name == "series" and removed):
            raise Refused("key", f"{name} cannot be changed once a run has been made.")
        found[name] = None if removed else text
    return found


def _answered(name: str, given: Any) -> bool:
    others = {
        "wire": ("wire_left",),
        "acid": ("nitrate", "sulfate", "baoh2", "acid_slope"),
        "sulfur": ("sulphur", "sulfate", "baoh2"),
        "hydrogen": ("hydrogen_dry",),
        "hydrogen_dry": ("hydrogen",),
    }
    return any(key in given for key in (name,) + others.get(name, ()))


def questions(lab: Any, verb: str, given: dict[str, str], run: int | None) -> Job:
    """A line that has its id and mass is complete; `finish` asks for the findings missing."""
    if verb != "finish":
        inputs.respelt(given, KEYS)
        names = list(methods.load(lab.settings["method"]).CHARGE) if verb == "run" else ["mass"]
        names = [name for name in names if name == "id" or "mass" not in given]
        names += ["crucible_mass"] if lab.settings["mass_basis"] == "total" else []
        return [KEYS[name] for name in names if name not in given]
    record = yield from (last_measured(lab) if run is None else read(lab, run))
    if not record.stands():
        return []
    names = list(record.method().FINDINGS) if record.kind == "sample" else ["wire", "acid"]
    known = list(record.texts)
    if "titrations" not in [mark[0] for mark in record.latest.get("marks") or ()]:
        known += list(record.latest.get("derived") or ())
    if record.texts.get("wire_type", lab.settings["wire_type"]) == "platinum":
        known.append("wire")
    return [KEYS[name] for name in names if not _answered(name, known)]

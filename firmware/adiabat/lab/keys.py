"""What may be typed about a run: its keys, and the values that its texts stand for."""

from adiabat.hints import Job
from adiabat.lab.record import Record
from adiabat.methods.burn_keys import BURN
from adiabat.methods.constants import BOMB, CALCULATION, EXPECTED, METHOD, defaults
from adiabat.methods.keys import Choice, Key, Text

KEYS: dict[str, Key] = {
    "id": Text("id", 40, "", "Sample id"),
    "note": Text("note", 120, "", "Anything unusual"),
    "reference": Key("reference", "J/g", 1000, 150000, None, "Certified gross value"),
    "series": Choice("series", ("new",), None, "Start a new series with this run"),
    "expected": EXPECTED,
    "bomb": BOMB,
    "method": METHOD,
}
KEYS.update({key.name: key for key in BURN + CALCULATION})


def values(record: Record) -> Job:
    """The constants and inputs that the calculations take."""
    values = defaults(record.method())
    values.update(record.latest.get("derived") or {})
    if record.measurement:
        values["rise"] = record.measurement["rise_k"]
        values["final_temp"] = record.measurement["final_c"]
    for texts in (record.start.get("constants", {}), record.texts):
        for name, text in texts.items():
            yield
            values[name] = KEYS[name].parse(text)
    values["percentages"] = [name for name in record.texts if KEYS[name].unit == "%"]
    return values

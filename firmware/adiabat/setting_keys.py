"""Every setting's key, and the reading of their stored texts. Loaded only while it is needed."""

from adiabat import methods
from adiabat.console.keys import KEYS as CONSOLE
from adiabat.errors import Refused
from adiabat.hints import Fields, Job
from adiabat.instrument.keys import KEYS as INSTRUMENT
from adiabat.methods.constants import CALCULATION
from adiabat.methods.keys import Constant, Key, unknown
from adiabat.methods.options import LABORATORY

SETTINGS: dict[str, Key] = {
    key.name: key for table in (LABORATORY, INSTRUMENT, CONSOLE, CALCULATION) for key in table
}


def _place(name: str, method: str) -> str:
    """The name that a setting is stored under: a method's constants are its own."""
    return f"{method}.{name}" if isinstance(SETTINGS[name], Constant) else name


def _check_together(values: Fields) -> None:
    method = methods.load(values["method"])
    if values["mode"] == "forecast" and not method.FORECAST:
        raise Refused(
            "method",
            f"{method.TITLE} does not allow mode=forecast. Use mode=full with this method.",
        )
    if values["oxygen_min"] > values["oxygen_max"]:
        raise Refused("value", "oxygen_min would be above oxygen_max. Set both together.")


def read(texts: dict[str, str]) -> Job:
    """All values; the calculations' constants that were set, as typed; what could not be read."""
    values = {name: key.default for name, key in SETTINGS.items()}
    constants, unreadable = {}, []
    for name in ["method"] + [name for name in SETTINGS if name != "method"]:
        text = texts.get(_place(name, values["method"]))
        if text is not None:
            yield
            try:
                values[name] = SETTINGS[name].parse(text)
                if SETTINGS[name] in CALCULATION:
                    constants[name] = text
            except Refused:
                unreadable.append(name)
        if name == "method":
            values.update(methods.load(values["method"]).CONSTANTS)
    return values, constants, unreadable


def proposed(stored: dict[str, str], old: Fields, texts: dict[str, str]) -> Job:
    """The texts to store after a change, what `read` makes of them, and [name, old, new]."""
    stored, method = dict(stored), old["method"]
    for name in sorted(texts, key=lambda name: name != "method"):
        if name not in SETTINGS:
            raise unknown(name, SETTINGS, "setting")
        key, place = SETTINGS[name], _place(name, method)
        if texts[name].strip().lower() == "default":
            stored.pop(place, None)
            value = key.default
        else:
            stored[place], value = texts[name], key.parse(texts[name])
        method = value if name == "method" else method
        yield
    state = yield from read(stored)
    _check_together(state[0])
    changes = [
        [name, SETTINGS[name].show(old[name]), SETTINGS[name].show(state[0][name])]
        for name in sorted(texts)
    ]
    return stored, state, changes

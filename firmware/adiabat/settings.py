"""All settings: their values now, and changes to them, with an audit entry for each."""

from adiabat import methods
from adiabat.console.keys import KEYS as CONSOLE
from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.instrument.keys import KEYS as INSTRUMENT
from adiabat.methods.constants import CALCULATION, LABORATORY
from adiabat.methods.keys import Constant, Key, unknown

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


class Settings:
    """`settings[name]` is a value. They are stored as typed, so no rounding builds up."""

    def __init__(self, store: Any, clock: Any) -> None:
        self._store = store
        self._clock = clock
        self._busy = False
        self.revision = 0
        self.reload()

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def reload(self) -> None:
        """Read the store again, as after a restore."""
        stored = self._store.load("settings")
        self.first_start = not stored
        self.unlogged: Fields | None = stored.get("unlogged")  # an audit entry cut off by power
        self.unreadable: list[str] = []  # stored values that this firmware does not accept
        self._texts: dict[str, str] = stored.get("texts", {})
        self._values = {name: key.default for name, key in SETTINGS.items()}
        self._take("method", self._texts, self._values)
        self._values.update(methods.load(self._values["method"]).CONSTANTS)
        for name in SETTINGS:
            self._take(name, self._texts, self._values)
        self.revision += 1

    def changed_constants(self) -> dict[str, str]:
        """The constants of the calculations that were set, as typed."""
        places = [(key.name, _place(key.name, self["method"])) for key in CALCULATION]
        return {
            name: self._texts[place]
            for name, place in places
            if place in self._texts and name not in self.unreadable
        }

    def change(self, texts: dict[str, str]) -> Job:
        """Apply all of `texts` or none. Returns [name, old, new] for each, as shown."""
        while self._busy:
            yield
        self._busy = True
        try:
            stored, values = yield from self._proposed(texts)
            changes = [
                [name, SETTINGS[name].show(self[name]), SETTINGS[name].show(values[name])]
                for name in sorted(texts)
            ]
            if stored != self._texts or self.first_start:
                yield from self._log()
                entry = {"kind": "settings", "date": self._clock.now(), "changes": changes}
                entry["operator"] = self["operator"] or values["operator"]
                # The entry is saved with the values first, so that neither exists alone.
                yield from self._store.save("settings", {"texts": stored, "unlogged": entry})
                self._texts, self._values, self.unlogged = stored, values, entry
                self.first_start = False
                self.revision += 1
                yield from self._log()
            return changes
        finally:
            self._busy = False

    def _take(self, name: str, texts: dict[str, str], values: Fields) -> None:
        text = texts.get(_place(name, values["method"]))
        if text is not None:
            try:
                values[name] = SETTINGS[name].parse(text)
            except Refused:
                if name not in self.unreadable:
                    self.unreadable.append(name)

    def _proposed(self, texts: dict[str, str]) -> Job:
        stored, values = dict(self._texts), dict(self._values)
        for name in sorted(texts, key=lambda name: name != "method"):
            if name not in SETTINGS:
                raise unknown(name, SETTINGS, "setting")
            key, place = SETTINGS[name], _place(name, values["method"])
            if texts[name].strip().lower() == "default":
                stored.pop(place, None)
                values[name] = key.default
            else:
                stored[place] = texts[name]
                values[name] = key.parse(texts[name])
            yield
        for name, default in methods.load(values["method"]).CONSTANTS.items():
            values[name] = default
            self._take(name, stored, values)
            yield
        _check_together(values)
        self.unreadable = [name for name in self.unreadable if name not in texts]
        return stored, values

    def _log(self) -> Job:
        if self.unlogged:
            yield from self._store.log(self.unlogged)
            self.unlogged = None
            yield from self._store.save("settings", {"texts": self._texts})

"""The settings' values now, and changes to them, with an audit entry for each."""

from adiabat.hints import Any, Fields, Job, finished
from adiabat.loading import borrow, borrowed


class Settings:
    """`settings[name]` is a value. They are stored as typed, so no rounding builds up.

    `constants` has the constants of the calculations that were set, as typed. `unreadable` names
    stored values that this firmware does not accept.
    """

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
        self._texts: dict[str, str] = stored.get("texts", {})
        with borrowed("setting_keys") as keys:
            self._values, self.constants, self.unreadable = finished(keys.read(self._texts))
        self.revision += 1

    def change(self, texts: dict[str, str]) -> Job:
        """Apply all of `texts` or none. Returns [name, old, new] for each, as shown."""
        while self._busy:
            yield
        self._busy = True
        try:
            with (yield from borrow("setting_keys")) as keys:
                stored, state, changes = yield from keys.proposed(self._texts, self._values, texts)
            if stored != self._texts or self.first_start:
                yield from self._log()
                entry = {"kind": "settings", "date": self._clock.now(), "changes": changes}
                entry["operator"] = self["operator"] or state[0]["operator"]
                # The entry is saved with the values first, so that neither exists alone.
                yield from self._store.save("settings", {"texts": stored, "unlogged": entry})
                self._values, self.constants, self.unreadable = state
                self._texts, self.unlogged, self.first_start = stored, entry, False
                self.revision += 1
                yield from self._log()
            return changes
        finally:
            self._busy = False

    def _log(self) -> Job:
        if self.unlogged:
            yield from self._store.log(self.unlogged)
            self.unlogged = None
            yield from self._store.save("settings", {"texts": self._texts})

"""Drives the simulated instrument from Python, in JSON mode: for tests, studies and the demo."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Self

from adiabat.errors import Refused
from adiabat.hints import Fields
from adiabat_tools.sim import actions
from adiabat_tools.sim.bench import Bench
from adiabat_tools.sim.process import Setup
from adiabat_tools.sim.rig import REFERENCE
from adiabat_tools.sim.transcript import Transcript


class Session:
    """`events` holds the firmware's events and the simulator's remarks; `text` all other lines."""

    def __init__(
        self,
        rig: str | Path = REFERENCE,
        seed: int = 1,
        runtime: str | None = None,
        state: str | Path | None = None,
        firmware: str | Path | None = None,
        heap: int | str | None = None,
    ) -> None:
        self.events: list[Fields] = []
        self.text: list[str] = []
        self.on_event: Callable[[Fields], None] | None = None
        self._replies: list[Fields] = []
        self._line = b""
        self._json_for = -1  # the restart after which JSON mode was last turned on
        setup = Setup(rig, seed, runtime, state, firmware, heap)
        self._bench = Bench(setup, Transcript(self._heard).add, self._noted)
        try:
            self._resume()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._bench.__exit__()

    def _noted(self, message: str) -> None:
        self.events.append(actions.remark(message))

    def _heard(self, piece: bytes) -> None:
        if piece != b"\n":
            self._line += piece
            return
        line, self._line = self._line.decode(errors="replace"), b""
        if line.startswith('{"ok":'):
            self._replies.append(json.loads(line))
        elif line.startswith('{"event":'):
            self.events.append(json.loads(line))
            if self.on_event:
                self.on_event(self.events[-1])
        elif line:
            self.text.append(line)

    def _resume(self) -> None:
        if self._json_for != self._bench.restarts:
            self._json_for = self._bench.restarts
            self._bench.type(b"json on\n")

    def ask(self, line: str | bytes) -> Fields:
        """The reply, ok or not. If none comes, Refused is raised with the code "no-reply"."""
        self._resume()
        self._replies.clear()
        replied = self._bench.type((line.encode() if isinstance(line, str) else line) + b"\n")
        if not (replied and self._replies):
            remarks = [e["message"] for e in self.events if e["event"] == "bench"][-3:]
            raise Refused("no-reply", f"No reply to {line!r}. {' '.join(remarks)}")
        return self._replies[-1]

    def bench(self, line: str) -> Fields | None:
        """Do an `@` action, and give what it printed. A mistyped one raises Refused."""
        printed = actions.act(self._bench, line)
        if printed and printed["event"] == "bench":
            self.events.append(printed)
        if line.startswith(("@power-cut", "@reflash")):
            self._resume()
        return printed

    def truth(self) -> Fields:
        return self.bench("@truth") or {}

    def insist(self, line: str) -> Fields:
        """Send a line or do an action, and raise Refused if it does not succeed."""
        if not line.startswith("@"):
            reply = self.ask(line)
            if not reply["ok"]:
                raise Refused(reply["error"], f"{line}: {reply['message']}")
            return reply
        printed = self.bench(line) or {}
        if printed.get("event") == "bench":
            said = [event.get("message", "") for event in self.events[-4:]]
            raise Refused("gave-up", " | ".join(said))
        return printed

    def determine(
        self, line: str, wire: float = 75, acid: float = 35, **charge: float | str
    ) -> Fields:
        """One whole run, finished with the true joules of wire and acid. See `@load` for keys."""
        options = " ".join(f"{key}={value}" for key, value in charge.items())
        load = f"@load wire={wire} acid={acid} {options}"
        for step in (load, line, "@wait ready", "@fire", "@wait done"):
            self.insist(step)
        return self.insist(f"finish wire={wire}J acid={acid}J")

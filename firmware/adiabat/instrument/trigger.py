"""The only code that opens the firing gate: once, for a fresh press, with everything in order."""

from time import ticks_diff, ticks_ms

from adiabat.drivers.igniter import Igniter
from adiabat.drivers.interlocks import Interlocks
from adiabat.hints import Any

POLL_MS = 20
PRESS_MS = 15  # so that a spike on the wire is not a press
NO_CURRENT_MS = 300
LONGEST_PULSE_MS = 2000  # the one-shot ends it at 3 s if this does not


class Trigger:
    def __init__(self, igniter: Igniter, interlocks: Interlocks, probes_trusted: Any) -> None:
        self._igniter, self._interlocks = igniter, interlocks
        self._probes_trusted = probes_trusted
        self._on_fire: Any = None
        self._released = False
        self._down_ms: int | None = None
        self.current_flowed = False

    @property
    def armed(self) -> bool:
        return self._on_fire is not None

    def arm(self, on_fire: Any) -> None:
        self._on_fire = on_fire
        self._released = not self._interlocks.button_down()
        self._down_ms = None
        self.current_flowed = False

    def disarm(self) -> None:
        self._on_fire = None

    def poll(self) -> bool:
        """Returns whether it wants to be called again within POLL_MS."""
        if self._igniter.live:
            self._watch_pulse()
        elif self._on_fire is not None:
            self._watch_button()
        else:
            return False
        return True

    def _watch_button(self) -> None:
        if not self._interlocks.button_down():
            self._released, self._down_ms = True, None
        elif self._down_ms is None:
            self._down_ms = ticks_ms()
        elif self._released and ticks_diff(ticks_ms(), self._down_ms) >= PRESS_MS:
            self._released = False  # a refused press must not fire later, still held
            if self._permitted():
                on_fire, self._on_fire = self._on_fire, None
                self._igniter.open_gate()
                on_fire()

    def _permitted(self) -> bool:
        locks = self._interlocks
        return (
            locks.lid_shut()
            and locks.key_armed()
            and locks.stirrer_turning()
            and not locks.relay_open()
            and not locks.gate_live()
            and self._probes_trusted()
            and self._igniter.fuse() == "sound"
        )

    def _watch_pulse(self) -> None:
        locks, pulse_ms = self._interlocks, self._igniter.pulse_ms()
        flowing = locks.fuse_current()
        self.current_flowed = self.current_flowed or flowing
        wire_open = not flowing and (self.current_flowed or pulse_ms >= NO_CURRENT_MS)
        held = locks.button_down() and locks.lid_shut()
        if wire_open or not held or pulse_ms >= LONGEST_PULSE_MS:
            self._igniter.off()

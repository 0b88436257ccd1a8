"""The only code that opens the firing gate: once, for a fresh press, with everything in order."""

from time import ticks_diff, ticks_ms

from adiabat.drivers.igniter import Igniter
from adiabat.drivers.interlocks import Interlocks
from adiabat.hints import Any

POLL_MS = 20
BOUNCE_MS = 15  # a shorter spike is not a press, nor a shorter break a release
NO_CURRENT_MS = 300
LONGEST_PULSE_MS = 2000  # the one-shot ends it at 3 s if this does not


class Trigger:
    def __init__(self, igniter: Igniter, interlocks: Interlocks, probes_trusted: Any) -> None:
        self._igniter, self._interlocks = igniter, interlocks
        self._probes_trusted = probes_trusted
        self._on_fire: Any = None
        self._down = self._released = False
        self._changed_ms = 0
        self.ignored = False  # FIRE is down and will not fire; whoever says so resets this
        self.current_flowed = False

    @property
    def armed(self) -> bool:
        return self._on_fire is not None

    def arm(self, on_fire: Any) -> None:
        self._on_fire = on_fire
        self.ignored = self._down = self._interlocks.button_down()
        self._released = not self._down
        self._changed_ms = ticks_ms()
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
        down = self._interlocks.button_down()
        if down != self._down:
            self._down, self._changed_ms = down, ticks_ms()
        elif down == self._released and ticks_diff(ticks_ms(), self._changed_ms) >= BOUNCE_MS:
            self._released = not down  # a refused press must not fire later, still held
            if down:
                self._pressed()

    def _pressed(self) -> None:
        self.ignored = not self._permitted()
        if not self.ignored:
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

"""The one gate to the master relay, and to the heater or valves behind it.

"On" is a lease: only `step` makes heartbeat edges, so the relay drops when the loop stops.
"""

from adiabat.hints import Any


class JacketDrive:
    def __init__(self, heartbeat: Any, heat: Any, cool: Any) -> None:
        self._heartbeat, self._heat, self._cool = heartbeat, heat, cool
        self._beat = 0
        self._valves = False
        self._slot_steps = 1
        self._steps_left = 0
        self._owed = 0
        self.percent = 0
        self._per_mille = 0
        self.leased = False

    def lease(self, valves: bool, slot_steps: int) -> None:
        """Let the master relay close. Outputs then change at most every `slot_steps` steps."""
        self._valves, self._slot_steps = valves, slot_steps
        self._steps_left = self._owed = 0
        self.leased = True

    def set(self, share: float) -> None:
        """The share of time that the heater or hot valve is on. The cold valve has the rest."""
        self._per_mille = int(share * 1000 + 0.5)
        self.percent = (self._per_mille + 5) // 10

    def step(self) -> None:
        """Call every 100 ms: whole mains cycles at 50 and at 60 Hz, for a zero-crossing relay."""
        if not self.leased:
            return
        self._beat ^= 1
        self._heartbeat.value(self._beat)
        self._steps_left -= 1
        if self._steps_left > 0:
            return
        self._steps_left = self._slot_steps
        # Sigma-delta: spreads the on-slots evenly, where slow PWM would bunch them into ripple.
        self._owed += self._per_mille
        on = self._owed >= 500
        if on:
            self._owed -= 1000
        self._heat.value(on)
        self._cool.value(self._valves and not on)

    def pause(self) -> None:
        """Leave nothing on while the loop is about to be held up."""
        self._heat.value(0)
        self._cool.value(0)

    def off(self) -> None:
        self.leased = False
        self.percent = self._per_mille = self._beat = 0
        self.pause()
        self._heartbeat.value(0)

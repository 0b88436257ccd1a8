"""Checks that the water behaves as the drive says it should. None needs a tuned model."""

from math import exp

from adiabat.instrument.timing import TICK_S

WINDOW_TICKS = 20  # 10 s
RESPONSE_K = 0.1
ON_TARGET_K = 0.02
UNANSWERED_HEAT_S = 40  # of full drive, beyond what last held the jacket steady
UNANSWERED_COOLING_S = 180
STUCK_RISE_K = 0.03  # in a window; a warm room cannot do as much
STUCK_PERSISTENCE = 0.85  # heat left in the element fades faster than this from window to window
SWAPPED_K = 0.3


class JacketCheck:
    """A heater that is stuck on or does not heat, no cooling, and a probe in the wrong place."""

    def __init__(self, bucket_c: float, jacket_c: float) -> None:
        self.unfired = True
        self._holding = 0.0
        self._idle_ticks = 0
        self._window_c = jacket_c
        self._window_rise_k = 0.0
        self._answered(bucket_c, jacket_c)

    def _answered(self, bucket_c: float, jacket_c: float) -> None:
        self._low_c = self._high_c = jacket_c
        self._bucket_c = bucket_c
        self._heat_s = self._cooling_s = 0.0

    def tick(self, bucket_c: float, jacket_c: float, target_c: float, share: float) -> str | None:
        if self._stuck(jacket_c, share):
            return "heater-stuck"
        self._low_c = min(self._low_c, jacket_c)
        self._high_c = max(self._high_c, jacket_c)
        error_k = target_c - jacket_c
        if abs(error_k) < ON_TARGET_K:
            self._holding += (share - self._holding) / WINDOW_TICKS
            self._answered(bucket_c, jacket_c)
        elif (jacket_c - self._low_c if error_k > 0 else self._high_c - jacket_c) > RESPONSE_K:
            self._answered(bucket_c, jacket_c)
        elif error_k > 0:
            self._heat_s += max(share - min(self._holding, 0.8), 0.0) * TICK_S
        elif share < 0.02:
            self._cooling_s += TICK_S
        if self._heat_s < UNANSWERED_HEAT_S and self._cooling_s < UNANSWERED_COOLING_S:
            return None
        moved_k = (bucket_c - self._bucket_c) * (1 if error_k > 0 else -1)
        if moved_k > SWAPPED_K and self.unfired:
            return "probes-swapped"
        return "no-heat" if error_k > 0 else "no-cooling"

    def _stuck(self, jacket_c: float, share: float) -> bool:
        """With the drive off, the jacket goes on rising, and hardly any slower than before."""
        self._idle_ticks = self._idle_ticks + 1 if share < 0.02 else 0
        if not self._idle_ticks or self._idle_ticks % WINDOW_TICKS:
            return False
        earlier_k, rise_k = self._window_rise_k, jacket_c - self._window_c
        self._window_c, self._window_rise_k = jacket_c, rise_k
        past_delay = self._idle_ticks >= 3 * WINDOW_TICKS
        return past_delay and earlier_k > STUCK_RISE_K and rise_k > STUCK_PERSISTENCE * earlier_k


def bucket_astray(change_k: float, since_loading_s: float, fired: bool) -> bool:
    """Whether the bucket reading's change over 10 s is more than two litres of water could do.

    After loading, the bomb and the water settle. After firing the water only warms, but for the
    leak, and for mixing noise while the rise is fast.
    """
    if fired:
        return change_k < -0.25
    return since_loading_s > 60 and abs(change_k) > 0.015 + 0.3 * exp(-since_loading_s / 120)

"""When the bucket is ready to fire: the method's rule, and a baseline that is known well enough."""

from adiabat.core import steadiness
from adiabat.core.corrected import TYPICAL_SETTLING_S
from adiabat.core.settling import Leak, fit_settling
from adiabat.core.trace import STEP_S, Trace
from adiabat.hints import Any, Job
from adiabat.instrument.apparatus import Apparatus

MATCHED_K = 0.01  # E711 11.7, and the isoperibol set point
NEAR_K = 0.02
PATIENCE_S = 1800  # after this the method's rule is enough, and the result carries the doubt

STIRRING_SD_K_S = 0.4e-6  # 0.2 mK over a main period
# The standard uncertainty of the baseline, K, and of the stirring from this run alone, K/s.
CALIBRATION = (60e-6, 0.2e-6)
SAMPLE = (60e-6, 1e-6)
FORECAST = (200e-6, 1.0)  # a forecast is itself only good to 0.001 K, and relies on what was learnt
SETTLED_K = 0.0001
FIRST_WINDOW_S = 240


def fore_window(trace: Trace, settling_s: float, fore_s: int | None) -> tuple[int, int]:
    """The rows that decide the baseline: the method's fore period, or the settling curve."""
    end = trace.fore_rows()
    return max(end - int((fore_s or 4 * settling_s + 120) / STEP_S), 0), end


class Readiness:
    """Give it each new row. `waiting` says what is still missing, or is None."""

    def __init__(
        self, method: Any, settings: Any, apparatus: Apparatus, calibrating: bool, forecasting: bool
    ) -> None:
        self._apparatus = apparatus
        self._jacket = settings["jacket"]
        self._set_point_c = settings["set_point"]
        self._rules = method.ADIABATIC if apparatus.follows else method.PERIODS
        self.fore_s: int | None = self._rules.get("fore_s")
        self._hold_s = self.fore_s or self._rules["head_hold_s"]
        limits = CALIBRATION if calibrating else FORECAST if forecasting else SAMPLE
        self._baseline_sd_k, self._own_stirring_sd = limits
        self._held_s = self._near_s = 0
        self._precise = False
        self.waiting: str | None = "the bucket to settle"

    def add_row(self, trace: Trace, loaded_s: int) -> Job:
        error_k = abs(self._jacket_error_k(trace))
        self._held_s = self._held_s + STEP_S if error_k <= MATCHED_K else 0
        self._near_s = self._near_s + STEP_S if error_k <= NEAR_K else 0
        waiting = self._method_waits_for(trace, loaded_s)
        if waiting:
            self._precise = False
        elif not self._precise and loaded_s % (2 * STEP_S) == 0:
            self._precise = loaded_s >= PATIENCE_S or (yield from self._is_precise(trace))
        self.waiting = waiting or (None if self._precise else "a clean baseline")

    def _jacket_error_k(self, trace: Trace) -> float:
        row = trace.count - 1
        if self._jacket == "isoperibol":
            return trace.bucket_c(row) + trace.head_k(row) - self._set_point_c
        return trace.head_k(row) if self._jacket == "adiabatic" else 0.0

    def _method_waits_for(self, trace: Trace, loaded_s: int) -> str | None:
        if self._near_s < 30 or self._held_s < self._hold_s:
            return "the fore period" if self._held_s and self.fore_s else "the jacket"
        if loaded_s < self._rules["settle_s"] + (self.fore_s or 0):
            return "the method's waiting time"
        if self.fore_s:
            steady = steadiness.constant_drift(trace, self.fore_s)
        else:
            steady = steadiness.level(trace, self._rules["steady_s"])
        return None if steady else "the bucket to settle"

    def _is_precise(self, trace: Trace) -> Job:
        apparatus = self._apparatus
        known, follows = apparatus.leak, apparatus.follows
        settling_s = apparatus.bomb.get("settling_s")
        # Without the time constant, or for a rating period, the settling has to be waited out.
        wait_out_s = self.fore_s or (None if settling_s else FIRST_WINDOW_S)
        settling_s = settling_s or TYPICAL_SETTLING_S
        first, end = fore_window(trace, settling_s, wait_out_s)
        if (end - first) * STEP_S < (wait_out_s or 60):
            return False
        # First see what this run alone says of the stirring, in case it has changed.
        open_minded = Leak(per_s=known.per_s, per_s_sd=known.per_s_sd) if follows else known
        own = yield from fit_settling(trace, first, end, settling_s, open_minded, follows)
        if wait_out_s and abs(own.unsettled_k) > SETTLED_K + min(own.unsettled_sd_k, 2 * SETTLED_K):
            return False
        if not follows:
            return True
        change_k_s = abs(own.leak.stirring_k_s - known.stirring_k_s)
        if change_k_s > 3 * (own.leak.stirring_sd + known.stirring_sd):
            known = apparatus.leak = open_minded
        if own.leak.stirring_sd > self._own_stirring_sd:
            return False
        fit = yield from fit_settling(trace, first, end, settling_s, known, follows)
        return fit.leak.stirring_sd <= STIRRING_SD_K_S and fit.baseline_sd_k <= self._baseline_sd_k

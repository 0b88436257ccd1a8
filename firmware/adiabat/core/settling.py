"""What moves the bucket while nothing burns: settling, stirring, and the leak to the jacket.

    T(t) = baseline + A exp(-t / settling_s) + stirring * t + leak * integral of head dt

The exponential is the bomb coming to the water's temperature after loading. Fitting it gives
the temperature that the bucket is heading for, long before it gets there.
"""

from math import exp, sqrt

from adiabat.core.regression import Regression
from adiabat.core.trace import STEP_S, Trace
from adiabat.hints import Job

ROW_SD_K = 0.00002  # a row's noise with a sound ADC; a noisier one shows in the residuals
SLOPE_SD_S = 3  # mixing noise and the curve's departure from one exponential, per unit of slope
BOMB_SHARE = 0.3  # at most about this share of the heat capacity lags behind the water


class Leak:
    """Stirring in K/s and the leak constant in 1/s, each with its standard uncertainty.

    The defaults are what the standards allow of any calorimeter: stirring up to 0.001 K/min
    (D5865 6.4), and a leak constant up to 0.005 /min (CEN/TS 15400 B.4.1).
    """

    def __init__(
        self,
        stirring_k_s: float = 0.0,
        stirring_sd: float = 0.001 / 60,
        per_s: float = 0.0025 / 60,
        per_s_sd: float = 0.0025 / 60,
    ) -> None:
        self.stirring_k_s, self.stirring_sd = stirring_k_s, stirring_sd
        self.per_s, self.per_s_sd = per_s, per_s_sd


def _row_sd_k(trace: Trace, row: int, first: int, last: int) -> float:
    before, after = max(row - 3, first), min(row + 3, last)
    slope_k_s = trace.change_k(after, before) / ((after - before) * STEP_S)
    return ROW_SD_K + SLOPE_SD_S * abs(slope_k_s)


def head_k(trace: Trace, row: int, since: int, follows: bool) -> float:
    """The measured head if the jacket follows the bucket; else its change since a row."""
    return trace.head_k(row) if follows else -trace.change_k(row, since)


class Settling:
    """The fit of rows `first` to `end`. Build it with `fit_settling`."""

    def __init__(self, fit: Regression, known: Leak) -> None:
        # The baseline is measured from the last row; what is unsettled, at the first.
        self.baseline_k, self.unsettled_k, stirring_k_s, per_s, _ = fit.solve()
        self.chi_square = fit.chi_square
        noisier = sqrt(max(1.0, fit.chi_square / (fit.count - 5)))
        self.baseline_sd_k = noisier * fit.sd(0)
        self.unsettled_sd_k = noisier * fit.sd(1)
        self.leak = Leak(
            stirring_k_s,
            min(noisier * fit.sd(2), known.stirring_sd),
            per_s,
            min(noisier * fit.sd(3), known.per_s_sd),
        )


def fit_settling(
    trace: Trace, first: int, end: int, settling_s: float, known: Leak, follows: bool
) -> Job:
    """Returns a `Settling`. Time and the head's integral count from the last row's middle."""
    last = end - 1
    area_k_s = head_k(trace, last, last, follows) * STEP_S / 2
    for row in range(first, end):
        area_k_s -= head_k(trace, row, last, follows) * STEP_S
        if row % 32 == 0:
            yield
    fit = Regression(5)
    decay = exp(-STEP_S / settling_s)
    unsettled = 1.0
    lagging_k_s = 0.0  # leaked heat that is still in the water, on its way to the bomb
    for row in range(first, end):
        head = head_k(trace, row, last, follows)
        area_k_s += head * STEP_S
        lagging_k_s = lagging_k_s * decay + head * STEP_S
        to_middle = head * STEP_S / 2
        terms = (1.0, unsettled, (row - last) * STEP_S, area_k_s - to_middle, lagging_k_s)
        sd_k = _row_sd_k(trace, row, first, last) if follows else ROW_SD_K
        fit.add(terms, trace.change_k(row, last), sd_k)
        unsettled *= decay
        if row % 4 == 0:
            yield
    fit.expect(2, known.stirring_k_s, known.stirring_sd)
    fit.expect(3, known.per_s, known.per_s_sd)
    fit.expect(4, 0.0, BOMB_SHARE * (known.per_s + known.per_s_sd))
    yield
    return Settling(fit, known)

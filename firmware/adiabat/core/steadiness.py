"""The standards' tests for a steady temperature, on the newest rows of a trace."""

from adiabat.core.corrected import MINUTE_ROWS
from adiabat.core.trace import STEP_S, Trace


def _increments_k(trace: Trace, minutes: int) -> list[float]:
    ends = range(trace.count - 1 - (minutes - 1) * MINUTE_ROWS, trace.count, MINUTE_ROWS)
    return [trace.change_k(end, end - MINUTE_ROWS) for end in ends]


def level(trace: Trace, span_s: int) -> bool:
    """The adiabatic rules: D5865's for a span under a minute, else the 1 min readings."""
    rows = span_s // STEP_S
    if trace.count <= rows:
        return False
    if span_s < 60:  # D5865 10.4.1: ±0.001 K
        last = trace.count - 1
        changes_k = [trace.change_k(row, last) for row in range(last - rows, last + 1)]
        return max(changes_k) - min(changes_k) <= 0.002
    # CEN/TS 15400 A.4: equal readings, or a limited drift that is constant within 0.001 K/min.
    increments_k = _increments_k(trace, span_s // 60)
    low, high = min(increments_k), max(increments_k)
    return high - low <= 0.001 and max(high, -low) <= 0.002


def constant_drift(trace: Trace, span_s: int) -> bool:
    """CEN/TS 15400 B.4.1 and B.4.2: 1 min increments within 0.001 K of their mean, on average."""
    minutes = span_s // 60
    if trace.count <= minutes * MINUTE_ROWS:
        return False
    increments_k = _increments_k(trace, minutes)
    mean_k = sum(increments_k) / minutes
    return sum(abs(each - mean_k) for each in increments_k) / minutes <= 0.001

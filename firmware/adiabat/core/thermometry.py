"""From a bridge's imbalance to a temperature, without losing microkelvins in binary32."""

from math import log

ZERO_C_K = 273.15


class Thermistor:
    """A thermistor in one arm of a ratiometric bridge whose other arms are `bridge_ohm`.

    Steinhart-Hart is 1/T = a + b ln R + c (ln R)^3. Evaluated as written, binary32 moves in
    steps of 31 µK. Here it is expanded about the bridge's balance point, so that only the small
    change from that point is rounded: about 3 µK in all.
    """

    def __init__(self, a: float, b: float, c: float, bridge_ohm: float) -> None:
        log_ohm = log(bridge_ohm)
        self._balance_k = 1 / (a + b * log_ohm + c * log_ohm**3)
        self._balance_c = self._balance_k - ZERO_C_K
        self._linear = b + 3 * c * log_ohm**2
        self._square = 3 * c * log_ohm
        self._cube = c

    def celsius(self, imbalance: float) -> float:
        """`imbalance` is the bridge's output over its supply: R / (R + bridge_ohm) - 1/2."""
        x = log_ratio(imbalance)
        change = self._balance_k * x * (self._linear + x * (self._square + x * self._cube))
        return self._balance_c - self._balance_k * change / (1 + change)


def log_ratio(imbalance: float) -> float:
    """ln(R / bridge_ohm)."""
    return log((0.5 + imbalance) / (0.5 - imbalance))

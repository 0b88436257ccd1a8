"""A thermistor's coefficients from three points. Kept apart from thermometry: it is rarely used."""

from math import log

from adiabat.core.thermometry import ZERO_C_K, log_ratio


def coefficients(
    celsius: list[float], imbalances: list[float], bridge_ohm: float
) -> tuple[float, float, float]:
    """Solve 1/T = a + b ln R + c (ln R)^3 by divided differences.

    Differences of 1/T and of ln R are formed from small quantities, since subtracting the whole
    values would cost binary32 two of its seven digits.
    """
    ratios = [log_ratio(imbalance) for imbalance in imbalances]
    logs = [log(bridge_ohm) + ratio for ratio in ratios]
    kelvin = [ZERO_C_K + reading for reading in celsius]
    second, third = (
        (celsius[0] - celsius[n]) / (kelvin[0] * kelvin[n]) / (ratios[n] - ratios[0])
        for n in (1, 2)
    )
    c = (third - second) / ((ratios[2] - ratios[1]) * sum(logs))
    b = second - c * (logs[0] ** 2 + logs[0] * logs[1] + logs[1] ** 2)
    return 1 / kelvin[0] - (b + c * logs[0] ** 2) * logs[0], b, c

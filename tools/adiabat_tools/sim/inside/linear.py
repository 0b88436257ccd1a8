"""Exact steps of a linear system, which are stable however stiff a rig is."""

from math import exp


def _product(left: list[list[float]], right: list[list[float]]) -> list[list[float]]:
    columns = list(zip(*right))
    return [[sum([a * b for a, b in zip(row, column)]) for column in columns] for row in left]


def step_matrix(rates: list[list[float]], step_s: float) -> list[list[float]]:
    """For dx/dt = rates . (x, u) with u held, the matrix that takes (x, u) to x a step later.

    This is the matrix exponential, by scaling, a Taylor series and squaring. The identity is
    added last, so that slow terms are not lost beside it.
    """
    size = len(rates[0])
    squarings = 0
    while max(abs(row[i]) for i, row in enumerate(rates)) * step_s > 0.01:
        step_s /= 2
        squarings += 1
    scaled = [[rate * step_s for rate in row] for row in rates]
    scaled += [[0.0] * size] * (size - len(rates))
    change = term = scaled
    for order in range(2, 7):
        term = [[value / order for value in row] for row in _product(term, scaled)]
        change = [[a + b for a, b in zip(*rows)] for rows in zip(change, term)]
    for _ in range(squarings):
        square = _product(change, change)
        change = [[2 * a + b for a, b in zip(*rows)] for rows in zip(change, square)]
    for i in range(len(rates)):
        change[i][i] += 1
    return change[: len(rates)]


def lag_weights(lag_s: float, step_s: float) -> tuple[float, float]:
    """For a first-order lag, the share of a gap that is left after a step, and on average in it."""
    if lag_s == 0:
        return 0.0, 0.0
    left = exp(-step_s / lag_s)
    return left, (1 - left) * lag_s / step_s

"""Random numbers that are the same on every runtime."""

from math import cos, log, pi, sqrt

# Fishman and Moore's multiplier. Each product fits a 64-bit MicroPython's small integer.
_MULTIPLIER = 950706376
_MODULUS = 2147483647
_TURN = 2 * pi / _MODULUS


class Noise:
    def __init__(self, seed: int) -> None:
        self._state = seed % (_MODULUS - 1) + 1

    def below(self, limit: int) -> int:
        self._state = self._state * _MULTIPLIER % _MODULUS
        return self._state * limit // _MODULUS

    def gauss(self) -> float:
        """A standard normal value, by Box and Muller's method."""
        first = self._state * _MULTIPLIER % _MODULUS
        self._state = second = first * _MULTIPLIER % _MODULUS
        return sqrt(-2.0 * log(first / _MODULUS)) * cos(second * _TURN)

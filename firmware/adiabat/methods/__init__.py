"""The standards: one module of data for each, and the calculations that they share.

A new standard is a module like `d5865`, and its name in NAMES.
"""

import sys

from adiabat.hints import Any

NAMES = ("d5865", "d4809", "e711", "cen15400")


def load(name: str) -> Any:
    """The module of a method. On the board, the others are let go."""
    path = "adiabat.methods." + name
    if path not in sys.modules:
        if sys.implementation.name == "micropython":
            for other in NAMES:
                if sys.modules.pop("adiabat.methods." + other, None):
                    delattr(sys.modules[__name__], other)
        __import__(path)
    return sys.modules[path]

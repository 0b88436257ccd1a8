"""Runs a test once on each of the simulator's runtimes."""

import pytest

from adiabat_tools.sim import runtimes

needs_micropython = pytest.mark.skipif(
    "micropython" not in runtimes.available(),
    reason="there is no MicroPython wheel for this system",
)


def on_runtimes(*names):
    """Gives the test a `runtime` argument: each of `names`, or else all three."""
    return pytest.mark.parametrize(
        "runtime",
        [
            pytest.param(name, marks=[needs_micropython] if name == "micropython" else [])
            for name in names or runtimes.NAMES
        ],
    )

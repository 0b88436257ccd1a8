"""Imports a driver on the PC, with mocks for the modules that only a board has."""

import runpy
import sys
from types import SimpleNamespace
from unittest import mock

import adiabat


def load(name):
    """Returns a private copy of the driver's module, and its `time`."""
    time = mock.Mock(ticks_diff=lambda later, earlier: (later - earlier + 2**29) % 2**30 - 2**29)
    micropython = SimpleNamespace(const=lambda value: value)
    with mock.patch.dict(sys.modules, time=time, micropython=micropython):
        names = runpy.run_path(f"{adiabat.__path__[0]}/drivers/{name}.py")
    return SimpleNamespace(**names), time

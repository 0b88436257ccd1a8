"""The guided test, with a technician's hands. The rest is in console/test_verbs_service.py."""

import importlib
import sys
from types import SimpleNamespace
from unittest.mock import Mock, patch

import pytest

ACTIONS = {
    "lid": "lid_shut",
    "stirrer": "stirrer_turning",
    "cooling": "water_flowing",
    "ARMED": "key_armed",
    "FIRE": "button_down",
}


def guided(wiring):
    """Work each switch when asked to, for a second. `wiring` gives the input that it reaches."""
    probes = SimpleNamespace(CODES_PER_K=1)  # the real module needs a board
    with patch.dict(sys.modules, {"adiabat.instrument.probes": probes}):
        selftest = importlib.import_module("adiabat.instrument.selftest")
    held = {}
    instrument = SimpleNamespace(steps=0, supervisor=Mock(driven=True), interlocks=Mock())
    for name in ACTIONS.values():
        setattr(instrument.interlocks, name, lambda n=name: instrument.steps in held.get(n, ()))
    test = selftest.SelfTest(instrument, wait=None)
    for piece in test.guided():
        if piece is None:
            instrument.steps += 1
        elif piece[1]["result"] == "info":
            name = next(name for word, name in ACTIONS.items() if word in piece[1]["message"])
            held[wiring.get(name, name)] = range(instrument.steps + 20, instrument.steps + 30)
    return test.failed


@pytest.mark.parametrize(
    "wiring",
    [{}, {"stirrer_turning": "cut"}, {"lid_shut": "button_down", "button_down": "lid_shut"}],
)
def test_only_the_switches_that_are_wired_wrongly_fail(wiring):
    assert set(guided(wiring)) == wiring.keys()

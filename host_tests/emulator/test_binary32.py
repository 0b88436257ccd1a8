"""The worked cases, calculated by the RP2040's own floating point."""

import json

import pytest

CALCULATE = """
import json
from adiabat.errors import Refused
from adiabat.methods.calc import calculate
def case(words, keys):
    try:
        result = calculate(words)[0]
        print(json.dumps({key: result[key] for key in keys}))
    except Refused as refusal:
        print(json.dumps({"refused": refusal.message}))
print(json.dumps({"single": 1 + 2**-24 == 1}))
"""


def execute(pico, code):
    start = len(pico.received)
    pico.send(code.encode() + b"\x04")
    pico.run_until(lambda: pico.received[start:].endswith(b"\x04>"), 20)
    assert pico.lines(start), pico.received[start:]
    return pico.lines(start)[0]


def test_every_worked_case_passes_on_the_chip(plug_in, firmware, shared):
    pico = plug_in(firmware | {"maintenance": b""})
    pico.run_until(lambda: b">>> " in pico.received, 5)
    pico.send(b"\x01")  # the raw REPL
    assert execute(pico, CALCULATE) == {"single": True}
    cases = json.loads((shared / "cases/calculations.json").read_text(encoding="utf-8"))
    for case in cases:
        expected = {
            key: pytest.approx(value[0], abs=value[1]) if isinstance(value, list) else value
            for key, value in case.get("expect", {}).items()
        }
        seen = execute(pico, f"case({case['args']!r}, {list(expected)!r})")
        if "refuse" in case:
            assert case["refuse"] in seen["refused"], case["name"]
        else:
            assert seen == expected, case["name"]
    print(f"\n{len(cases)} cases passed")

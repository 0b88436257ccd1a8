"""The console in the whole firmware, on MicroPython where there is one."""

import random
import re
import time

import pytest
import serial

from adiabat_tools.sim import runtimes
from adiabat_tools.sim.bench import Bench
from adiabat_tools.sim.process import Setup
from adiabat_tools.sim.session import Session
from support.pty_sim import PtySim

PATIENCE_S = 60


def read_until(port, pattern):
    seen, deadline = b"", time.monotonic() + PATIENCE_S
    while not (found := re.search(pattern.encode(), seen, re.DOTALL)):
        assert time.monotonic() < deadline, seen[-500:]
        seen += port.read(port.in_waiting or 1)
    return found


def test_an_operator_makes_a_run_in_text_mode_over_a_serial_port():
    with PtySim() as sim, serial.Serial(sim.port, timeout=0.1) as port:

        def say(keys, until):
            port.write(keys.encode())
            return read_until(port, until)

        sim.bench("@load mass=1.0023 value=28000 wire=75J acid=35J")
        say("\r", "> $")
        say("run capacity=10250\r", "Sample id: $")
        say("Köhlr\x7fe-117\r\n", "Mass, g: $")
        say("1,0023\n", "Run 1  Köhle-117  1.0023 g")
        say("stat", "Settling.* C.* > stat$")
        port.write(b"@")  # in the middle of a line, this is not for the bench
        say("\bus\r", "Wait for READY")
        port.write(b"@wait ready\r")
        read_until(port, "READY. Stand clear")
        say("@fire\r", "Keep clear for 20 s")
        say("@wait done\r", r"\(preliminary\).*type: finish")
        say("finish\r", "Wire burnt.*: $")
        found = say("75J\r35J\r\r\r", r"(\d+) J/g \+- \d+ J/g  \(final\)")
        assert int(found[1]) == pytest.approx(28000, rel=0.001)
        assert sim.bench()["pulses"] == 1


@pytest.fixture(scope="module")
def ready():
    """An instrument that is waiting for the button."""
    with Session() as session:
        for step in ("@load", "run id=石炭𝛿 mass=1", "@wait ready"):
            session.insist(step)
        yield session


@pytest.mark.parametrize(
    "bad", [b"\xc0\x80", b"\xe0\x80\xaf", b"\xed\xa0\x80", b"\xf4\x90\x80\x80", b"\xf7\xbf\xbf\xbf"]
)
def test_what_micropython_would_decode_but_is_not_utf8_is_refused(ready, bad):
    assert ready.ask(b"set operator=" + bad)["error"] == "encoding"


def test_arbitrary_bytes_neither_fire_nor_end_a_run_nor_change_a_setting(ready):
    before, draw = ready.ask("set")["settings"], random.Random(1)
    alphabet = bytes(set(range(256)) - set(b"\r\n\x03"))
    starts = (b"", b"set ", b"run ", b"finish ", b"list ", b"help ", b"time ", b"void 1 reason=")
    for _ in range(200):
        letters = draw.choice((alphabet, alphabet[29:124]))
        line = draw.choice(starts) + bytes(draw.choices(letters, k=draw.choice((3, 9, 30, 300))))
        assert ready.ask(line).get("error") != "internal", line
    assert ready.ask("set")["settings"] == before
    assert ready.ask("status")["state"] == "ready"
    assert ready.ask("list")["runs"][0]["id"] == "石炭𝛿"
    assert ready.truth()["pulses"] == 0


@pytest.mark.skipif("micropython" not in runtimes.available(), reason="needs MicroPython")
def test_the_heap_does_not_grow_with_use_or_with_replies_that_are_cut_short():
    def use(first_character):
        for line in ("help", "set", "list", "report", "audit", "help inputs", "weigh", "finish"):
            bench.type(line.encode() + b"\n")
        for code in range(first_character, first_character + 100, 20):
            bench.type(f"set {''.join(map(chr, range(code, code + 20)))}\n".encode())
        return bench.order("heap")["live_bytes"]

    output = bytearray()
    with Bench(Setup(runtime="micropython"), output.extend, pytest.fail) as bench:
        for line in [b"json on\n"] + [b"run mass=1\n", b"abort\n"] * 4:
            bench.type(line)
        before = use(0x400)
        bench.order("unread", True)
        bench.run(1, typed=b"list\n")
        bench.run(1, typed=b"\x03")
        bench.order("unread", False)
        bench.run(1)
        assert b'], "ok": false' in output
        assert use(0x4E00) - before < 1000

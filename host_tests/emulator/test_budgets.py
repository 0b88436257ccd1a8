"""Memory, time and flash on the Pico. The figures that this prints are in docs/hardware.md."""

from pathlib import Path

import pytest

from adiabat_tools.flash import image
from adiabat_tools.sim import rig
from support.emulated_bench import mounted
from support.on_littlefs import FIRMWARE_BLOCKS

CLOCK_HZ = 125e6
SKIPPING, REPORT, SKIPPED, WEIGHING = 23, 24, 25, 29  # spare GPIOs, shared with meter.py
SKIP_S = 4.9
REPORTING_BYTES = 60 * 1024  # free with a run active and a report printing
MARGIN_BYTES = 32 * 1024  # free at any other time, against fragmentation
WEIGHED = "report, weighed each turn"
OTHER_VERBS = ("list", "help", "help wire", "set", "set operator=Ann", "due", "calibration")
OTHER_VERBS += ("audit", "probes", "selftest", "tune", "abort", "match", "abort", "backup list")


def load_percent(pico, seconds):
    """The share of time that the core is awake."""
    cycles, start_s = pico.mcu.core.cycles, pico.time_s
    pico.run(seconds)
    return 100 * (pico.mcu.core.cycles - cycles) / CLOCK_HZ / (pico.time_s - start_s)


def test_the_mean_load_is_under_a_quarter(plug_in, firmware):
    pico = plug_in(firmware)
    blocks = mounted(pico.filesystem()).used_block_count
    print(f"\nflash: {blocks} blocks, {len(firmware)} files")
    assert blocks <= FIRMWARE_BLOCKS
    pico.boot()
    print(f"boot: {pico.time_s:.1f} s")
    pico.load()
    assert pico.ask("calibrate mass=1")["ok"]
    pico.run(1.5)
    assert pico.ask("status")["state"] == "settling"
    pico.ask("json off")  # the live status line is part of the load
    load = load_percent(pico, 5)
    print(f"load: {load:.1f} % while settling")
    assert 0 < load < 25


class Metered:
    """A Pico under meter.py, on a calorimeter whose jacket is perfect, so that time can be skipped.

    Skipping leaves one reading in each row of the trace where there were 25, so the noise is cut
    to match. The work done for each row is as usual.
    """

    def __init__(self, plug_in, firmware):
        apparatus = rig.load("adiabatic")
        apparatus["bucket"] |= {"leak_w_k": 1e-6, "mixing_noise_s": 0}
        apparatus["probes"] |= {"jacket_offset_k": 0, "adc_noise_factor": 0.2}
        # As a part of the package, the meter can reach its private names.
        meter = {"adiabat/meter.py": Path(__file__).with_name("meter.py")}
        files = firmware | image.compiled(image.firmware_sources() | meter)
        metered = b"from adiabat.meter import Meter; Meter(app); app.run()"
        files["main.py"] = files["main.py"].replace(b"app.run()", metered)
        self.pico = pico = plug_in(files, apparatus)
        pico.set("together", True)
        self._asked = False
        self.phases = {}
        pico.boot()
        pico.mcu.gpio[SKIPPED].add_listener(lambda *_: pico.skip(SKIP_S))

    def insist(self, line):
        reply = self.pico.ask(line)
        assert reply["ok"], reply
        return reply

    def burn(self):
        pico = self.pico
        self.until("ready", skipping=True)
        self.end("settling")
        pico.run(0.5)
        pico.set("button_down", True)
        self.until("burning", skipping=False)
        pico.run(0.8)
        pico.set("button_down", False)
        self.end("ready and firing")
        self.until("after", skipping=True)
        self.end("burning")

    def until(self, state, skipping):
        pico, start = self.pico, len(self.pico.received)
        pico.mcu.gpio[SKIPPING].set_input_value(skipping)
        marks = [f'"state": "{name}"'.encode() for name in (state, "fault")]
        pico.run_until(lambda: any(pico.received.find(mark, start) >= 0 for mark in marks), 90)
        pico.mcu.gpio[SKIPPING].set_input_value(False)
        assert marks[0] in pico.received[start:], pico.received[start:]

    def end(self, phase):
        pico, start = self.pico, len(self.pico.received)
        self._asked = not self._asked
        pico.mcu.gpio[REPORT].set_input_value(self._asked)
        pico.run_until(lambda: pico.received[start:].endswith(b"}}\r\n"), 5)
        self.phases[phase] = figures = pico.lines(start)[-1]["meter"]
        print(f"{phase:26}", *(f"{key}={figures[key]}" for key in sorted(figures)), flush=True)


def test_a_whole_determination_keeps_to_the_heap_and_the_step_time(plug_in, firmware):
    print()
    bench = Metered(plug_in, firmware)
    pico = bench.pico
    pico.run(1)
    bench.end("idle")
    pico.load()
    bench.insist("calibrate mass=1")
    pico.run(1.5)
    bench.end("starting a run")
    bench.burn()
    bench.until("done", skipping=True)
    bench.end("after, and the result")
    result = bench.insist("finish wire=75J acid=35J")
    bench.end("finish")
    assert result["capacity_j_k"] == pytest.approx(pico.world.heat.capacity_j_k, rel=0.001)

    for line in OTHER_VERBS:
        bench.insist(line)
        bench.end(line)

    pico.load()
    pico.run(10)  # for the probes to reach the fresh water
    bench.insist("run id=coal mass=1")
    pico.run(1)
    bench.end("starting the next run")
    assert len(bench.insist("report 1")["lines"]) > 20
    bench.end("report during a run")
    pico.mcu.gpio[WEIGHING].set_input_value(True)
    assert pico.ask("report 1", limit_s=60)["ok"]
    bench.end(WEIGHED)
    pico.mcu.gpio[WEIGHING].set_input_value(False)
    assert bench.insist("status")["state"] == "settling"

    free_bytes = {name: figures.pop("free_bytes") for name, figures in bench.phases.items()}
    del bench.phases[WEIGHED]  # the meter's collections upset its timing
    writing_ms = max(figures.pop("writing_ms") for figures in bench.phases.values())
    longest_ms = max(max(figures.values()) for figures in bench.phases.values())
    print(f"free with a run active and a report printing: {free_bytes[WEIGHED]} bytes")
    print(f"least free of all: {min(free_bytes.values())} bytes")
    print(f"longest turn: {longest_ms} ms, or {writing_ms} ms with a flash write")
    assert free_bytes[WEIGHED] >= REPORTING_BYTES
    assert min(free_bytes.values()) >= MARGIN_BYTES
    assert longest_ms < 50

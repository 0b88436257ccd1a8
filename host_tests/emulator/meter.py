"""Runs on the emulated Pico beside the firmware, and puts a stopwatch around each turn.

A turn is all that the loop does between two sleeps, with any collection that falls in it. Free
heap is read after each of the firmware's own collections, or after every turn while WEIGHING.
"""

import gc
import json
import sys
from time import sleep_ms, ticks_add, ticks_diff, ticks_ms, ticks_us

from machine import Pin

import adiabat.app
from adiabat.loading import borrowed

SKIP_MS = 4900
SKIPPING, REPORT, WEIGHING = Pin(23, Pin.IN), Pin(24, Pin.IN), Pin(29, Pin.IN)
SKIPPED = Pin(25, Pin.OUT)


class Meter:
    def __init__(self, app):
        self._app = app
        self._wait, self._before_write = app.console.wait, app.store.before_write
        app.console.wait, app.store.before_write = self.wait, self.before_write
        adiabat.app.sleep_ms, adiabat.app.gc = self.sleep, self
        hold = borrowed.hold

        def noted(loan, name):
            if "adiabat." + name not in sys.modules:
                self._kind = "loading_ms"
            return hold(loan, name)

        borrowed.hold = noted
        self._kind = "turn_ms"
        self._asked = False
        self._began_us = None
        self._restart()

    def _restart(self):
        self._longest = {"turn_ms": 0, "loading_ms": 0, "writing_ms": 0, "collecting_ms": 0}
        self._free_bytes = 1 << 20

    def before_write(self):
        self._kind = "writing_ms"
        self._before_write()

    def collect(self):
        self._kind = "collecting_ms"
        gc.collect()

    def sleep(self, ms):
        self._end_turn()
        sleep_ms(ms)
        self._began_us = ticks_us()

    def wait(self, ms):
        self._end_turn()
        self._wait(ms)
        if SKIPPING.value() and ticks_diff(ticks_ms(), self._app._due_ms) >= 0:
            SKIPPED.toggle()  # the bench runs ahead, and the loop finds itself as late
            self._app._due_ms = ticks_add(self._app._due_ms, -SKIP_MS)
        self._began_us = ticks_us()

    def _end_turn(self):
        turn_us = 0 if self._began_us is None else ticks_diff(ticks_us(), self._began_us)
        kind, self._kind = self._kind, "turn_ms"
        self._longest[kind] = max(self._longest[kind], turn_us // 1000 + 1)
        output = self._app.console._output
        asked = REPORT.value() != self._asked and not (output.open_list or output.pending)
        if asked or WEIGHING.value():
            gc.collect()
        elif kind != "collecting_ms":
            return
        self._free_bytes = min(self._free_bytes, gc.mem_free())
        if asked:
            self._asked = not self._asked
            print(json.dumps({"meter": dict(self._longest, free_bytes=self._free_bytes)}))
            self._restart()

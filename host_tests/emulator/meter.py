"""Runs on the emulated Pico, in place of `app.run()`: puts a stopwatch around each turn.

A turn is all that the loop does between two sleeps. Collections are made between turns, often
enough that none falls inside one, so the worst step is the longest turn plus a collection.
"""

import gc
import json
from time import sleep_ms, ticks_diff, ticks_us

from machine import Pin

import adiabat.app

BUSY_US_PER_COLLECTION = 80_000
SKIP_MS = 4900
SKIPPING, SKIPPED, REPORT = Pin(23, Pin.IN), Pin(25, Pin.OUT), Pin(24, Pin.IN)


class Meter:
    def __init__(self, app):
        self._app = app
        self._wait, self._before_write = app.console.wait, app.store.before_write
        app.console.wait, app.store.before_write = self.wait, self.before_write
        adiabat.app.sleep_ms = self.sleep
        self._wrote = self._asked = False
        self._busy_us = 0
        self._began_us = None
        self._restart()

    def _restart(self):
        self._turn_us = self._writing_turn_us = self._collection_us = 0
        self._free_bytes = 1 << 20

    def before_write(self):
        self._wrote = True
        self._before_write()

    def sleep(self, ms):
        self._end_turn()
        sleep_ms(ms)
        self._began_us = ticks_us()

    def wait(self, ms):
        self._end_turn()
        self._wait(ms)
        if SKIPPING.value() and ticks_diff(adiabat.app.ticks_ms(), self._app._due_ms) >= 0:
            SKIPPED.toggle()  # the bench runs ahead, and the loop finds itself as late
            self._app._due_ms = adiabat.app.ticks_add(self._app._due_ms, -SKIP_MS)
        self._began_us = ticks_us()

    def _end_turn(self):
        turn_us = 0 if self._began_us is None else ticks_diff(ticks_us(), self._began_us)
        if self._wrote:
            self._writing_turn_us = max(self._writing_turn_us, turn_us)
        else:
            self._turn_us = max(self._turn_us, turn_us)
        self._wrote = False
        self._busy_us += turn_us
        asked = REPORT.value() != self._asked and not self._app.console._output.open_list
        if asked or self._busy_us > BUSY_US_PER_COLLECTION:
            began_us = ticks_us()
            gc.collect()
            self._collection_us = max(self._collection_us, ticks_diff(ticks_us(), began_us))
            self._free_bytes = min(self._free_bytes, gc.mem_free())
            self._busy_us = 0
        if asked and not self._app.console._output.pending:
            self._asked = not self._asked
            figures = {
                "turn_ms": self._turn_us / 1000,
                "writing_turn_ms": self._writing_turn_us / 1000,
                "collection_ms": self._collection_us / 1000,
                "free_bytes": self._free_bytes,
                "heap_bytes": gc.mem_free() + gc.mem_alloc(),
            }
            print(json.dumps({"meter": figures}))
            self._restart()

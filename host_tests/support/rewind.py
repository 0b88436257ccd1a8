"""A simulator that can go back in time, so that one run serves many trials.

Its process forks, and the copy takes the orders until it is told to end.
"""

import contextlib
import copy
import os
from unittest import mock

from adiabat_tools.sim import runtimes
from adiabat_tools.sim.session import Session

AVAILABLE = hasattr(os, "fork")

_ORDERS = """
import os
from inside.orders import Orders

def branch(orders):
    image = orders.flash._file
    image.seek(0)
    before = image.read()
    if os.fork():
        os.wait()
        image.seek(0)
        image.write(before)

Orders.branch = branch
Orders.rewind = lambda orders: os._exit(0)
"""


class Rewindable(Session):
    def __init__(self, rig="adiabatic", **options):
        command = runtimes.command("cpython", "serve")
        command[-1] = command[-1].replace("sys.path.pop", f"exec({_ORDERS!r}); sys.path.pop")
        with mock.patch.object(runtimes, "command", return_value=command):
            super().__init__(rig, **options)

    @contextlib.contextmanager
    def branch(self):
        """Whatever happens inside is undone."""
        bench = self._bench
        kept = [(part, copy.copy(vars(part))) for part in (self, bench)]
        self.events = []
        bench.order("branch")
        try:
            yield self
        finally:
            bench.order("rewind")
            bench._show(b"\r\n")  # ends the prompt that a restart may have left
            for part, before in kept:
                vars(part).update(before)

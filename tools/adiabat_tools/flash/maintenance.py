"""Taking a board into its maintenance boot and out again, across the resets that that needs."""

import os
import time
from collections.abc import Callable
from typing import TypeVar

from serial.tools import list_ports

from adiabat.errors import Refused
from adiabat.hints import Fields
from adiabat_tools.flash.repl import Repl
from adiabat_tools.link import Cable, Link, simulator_ports

MARKER = "maintenance"  # while this file is there, main.py starts nothing
RESTART_S = 30.0
RETRY_S = 0.5

T = TypeVar("T")


class Maintenance:
    """One board, followed by its USB serial number, since its port's name may change at a reset."""

    def __init__(self, port: str) -> None:
        if os.path.realpath(port) in map(os.path.realpath, simulator_ports()):
            raise Refused(
                "simulator",
                f"{port} is the simulator, which cannot be flashed: it runs the firmware straight"
                " from this installation. Plug in a board, and name its port with --port.",
            )
        self.port = port
        self.was_running = False
        attached = {p.device: p.serial_number for p in list_ports.comports()}
        self._serial_number = attached.get(port)

    def enter(self) -> Repl:
        """Ask the console first: it refuses during a run, which mpremote's Ctrl-C would end."""
        try:
            with Link(self.port) as link:
                self.was_running = True
                link.ask("maintenance")
                self._await_reset(link.cable)
        except Refused as refusal:
            if refusal.code != ("unplugged" if self.was_running else "silent"):
                raise
        if self.was_running:
            self._once_back(lambda: Cable(self.port).close())
        return Repl(self.port)

    def leave(self, repl: Repl) -> Fields:
        """Restart into the firmware, and return its status."""
        repl.run(f"if {MARKER!r} in os.listdir(): os.remove({MARKER!r})")
        repl.restart()
        repl.close()
        return self._once_back(self._status)

    def _status(self) -> Fields:
        with Link(self.port) as link:
            return link.ask("status")

    def _await_reset(self, cable: Cable) -> None:
        """The port goes when the board resets, which the cable reports as `unplugged`."""
        deadline = time.monotonic() + RESTART_S
        while time.monotonic() < deadline:
            cable.read()

    def _once_back(self, attempt: Callable[[], T]) -> T:
        deadline = time.monotonic() + RESTART_S
        while True:
            time.sleep(RETRY_S)
            for port in list_ports.comports():
                if self._serial_number and port.serial_number == self._serial_number:
                    self.port = port.device
            try:
                return attempt()
            except Refused as refusal:
                if time.monotonic() > deadline:
                    raise Refused(
                        "no-restart",
                        f"The board did not answer within {RESTART_S:.0f} s of its restart."
                        f" Unplug it and plug it in again. {refusal.message}",
                    ) from None

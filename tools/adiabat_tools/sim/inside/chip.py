"""The microcontroller: sleeping, the watchdog, and resets.

Virtual time moves only while the firmware sleeps, polls or writes flash, so that is also when
the launcher's orders are taken.
"""

from . import NEVER_US
from .usb import Usb
from .world import World

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

POWER_ON, WATCHDOG = 1, 3  # machine.reset_cause(); machine.reset() also gives the second


class Halted(BaseException):
    """Unwinds the firmware after a reset. Pins, port and flash already ignore it."""


class Chip:
    def __init__(self, world: World, usb: Usb, attend: "Callable[[bool], None]") -> None:
        self.world = world
        self.usb = usb
        self._attend = attend
        self.until_us = 0  # when the launcher wants to hear from us
        self.watched = False  # it also wants to look whenever the firmware is idle
        self.running = False
        self.cause = POWER_ON
        self.resets = 0
        self.started_us = 0
        self.spins = 0  # looks at the clock or the port since the last sleep
        self.main: dict[str, Any] = {}  # the globals of boot.py and main.py
        self.outputs: set[int] = set()  # GPIOs
        self.watchdog_us = 0
        self.bites_us = NEVER_US
        self.longest_gap_us = 0
        self.hung = self.throws = False

    def start(self) -> None:
        self.running = True
        self.started_us = self.world.now_us
        self.spins = 0

    def halt(self, cause: int) -> None:
        """A reset or a power cut: pins fall at once, and the firmware can do no more."""
        world = self.world
        if self.running:
            self.resets += 1
        self.running = self.hung = False
        self.cause = cause
        self.bites_us = self.spins = NEVER_US
        self.usb.reset()
        board = world.board
        for gpio in board["OUTPUTS"] + [board["LIGHT"], board["BUZZER"]]:
            if world.circuits.levels[gpio]:
                world.circuits.drive(gpio, 0, world.now_us)
        self.outputs.clear()
        world.from_balance = b""
        if cause == POWER_ON:
            world.circuits.lose_power(world.now_us)
            world.adc.reset()

    def feed(self) -> None:
        if self.running:
            bites_us = self.world.now_us + self.watchdog_us
            if bites_us - self.bites_us > self.longest_gap_us:
                self.longest_gap_us = bites_us - self.bites_us
            self.bites_us = bites_us

    def freeze(self, duration_us: int) -> None:
        """Time passes with the processor stopped, as in a flash write."""
        end_us = self.world.now_us + duration_us
        if end_us >= self.bites_us:
            self.world.advance(self.bites_us)
            self.longest_gap_us = max(self.longest_gap_us, self.watchdog_us)
            self.halt(WATCHDOG)
        else:
            self.world.advance(end_us)

    def sleep(self, duration_us: int, idle: bool = False, wake_on_input: bool = False) -> None:
        """`idle` says that the firmware has nothing to do, as against a pause within a step."""
        world, usb = self.world, self.usb
        end_us = world.now_us + duration_us
        while self.running:
            if world.now_us >= self.until_us or (idle and self.watched):
                self._attend(idle and not self.hung)
                if not self.running:
                    break
            if self.hung:
                self.freeze(max(self.until_us - world.now_us, 0))
                continue
            if usb.interrupted:
                usb.interrupted = False
                raise KeyboardInterrupt
            if wake_on_input and usb.received:
                return
            if end_us <= self.until_us and end_us < self.bites_us:
                world.advance(end_us)
                return
            self.freeze(max(min(end_us, self.until_us) - world.now_us, 0))
        raise Halted

    def stay_dark(self, duration_us: int) -> None:
        """The time between a reset and the start of boot.py."""
        world = self.world
        end_us = world.now_us + duration_us
        while world.now_us < end_us:
            if world.now_us >= self.until_us:
                self._attend(False)
            world.advance(min(end_us, max(self.until_us, world.now_us)))

"""The firmware's `machine` module: the parts of the rp2 port's that a board definition needs."""

from . import ds3231
from .chip import POWER_ON, WATCHDOG, Chip, Halted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PWRON_RESET, WDT_RESET = POWER_ON, WATCHDOG
_EIO = 5
_LONGEST_WATCHDOG_MS = 8388

_chip: Chip
_identity = b""


def attach(chip: Chip, identity: bytes) -> None:
    global _chip, _identity
    _chip, _identity = chip, identity


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2

    def __init__(self, gpio: int, mode: int = -1, pull: "Any" = -1, *, value: "Any" = None) -> None:
        world = _chip.world
        board = world.board
        self.gpio = gpio
        self._world, self._levels = world, world.circuits.levels
        self._wired = gpio in board["OUTPUTS"]
        self._selects = gpio == board["ADC_CS"]
        self._ready = gpio == board["ADC_DRDY"]
        self._output = False
        self.init(mode, pull, value=value)

    def init(self, mode: int = -1, pull: "Any" = -1, *, value: "Any" = None) -> None:
        if mode == Pin.IN and self._wired:
            self._output = True
            self.value(0)  # the pull-down takes over
        if mode != -1:
            self._output = mode != Pin.IN
        if value is not None:
            self.value(value)

    def value(self, level: "Any" = None) -> "Any":
        if level is None:
            if self._ready:
                return 0 if self._world.adc.ready(self._world.now_us) else 1
            return self._levels[self.gpio]
        level = 1 if level else 0
        if level != self._levels[self.gpio] and self._output and _chip.running:
            if self._wired:
                self._world.circuits.drive(self.gpio, level, self._world.now_us)
            else:
                self._levels[self.gpio] = level
                if level and self._selects:
                    self._world.adc.deselect()
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self._levels[self.gpio])


class SPI:
    MSB, LSB = 1, 0

    def __init__(
        self, bus: int, baudrate: int = 0, *, polarity: int = 0, phase: int = 0, **pins: "Any"
    ) -> None:
        self._world = world = _chip.world
        self._levels, self._select = world.circuits.levels, world.board["ADC_CS"]
        self._understood = (bus, polarity, phase) == (world.board["SPI_BUS"], 0, 1)

    def _exchange(self, sent: "Any") -> bytes:
        if _chip.throws:
            _chip.throws = False
            raise RuntimeError("an exception injected at the bench")
        if self._levels[self._select] or not (self._understood and _chip.running):
            return b"\xff" * len(sent)
        return self._world.adc.exchange(bytes(sent), self._world.now_us)

    def write(self, sent: "Any") -> None:
        self._exchange(sent)

    def read(self, count: int, write: int = 0) -> bytes:
        return self._exchange(bytes([write]) * count)

    def readinto(self, into: "Any", write: int = 0) -> None:
        into[:] = self.read(len(into), write)

    def write_readinto(self, sent: "Any", into: "Any") -> None:
        if len(sent) != len(into):
            raise ValueError("buffers must be the same length")
        into[:] = self._exchange(sent)


class ADC:
    """The chip's own 12-bit converter, with a count or so of noise."""

    def __init__(self, pin: "Any") -> None:
        self._gpio = getattr(pin, "gpio", pin)

    def read_u16(self) -> int:
        world = _chip.world
        wired = self._gpio == world.board["FUSE_SENSE"]
        fraction = world.circuits.fuse_sense(world.now_us) if wired else 0.0
        code = max(0, min(round(fraction * 4096 + world.chance.gauss()), 4095))
        return code << 4 | code >> 8


class UART:
    """The balance's port. The simulated balance prints when told to, and ignores requests."""

    def __init__(self, port: int, *settings: "Any", **named: "Any") -> None:
        self._world = _chip.world

    def any(self) -> int:
        return len(self._world.from_balance)

    def read(self, count: int = 1 << 16) -> bytes | None:
        waiting = self._world.from_balance
        self._world.from_balance = waiting[count:]
        return waiting[:count] or None

    def write(self, data: bytes) -> int:
        return len(data)

    def deinit(self) -> None:
        self._world.from_balance = b""


class I2C:
    def __init__(self, bus: int, **settings: "Any") -> None:
        self._world = _chip.world

    def _device(self, address: int) -> ds3231.Ds3231:
        device = self._world.clock_chip
        if device is None or address != ds3231.ADDRESS or not _chip.running:
            raise OSError(_EIO)
        return device

    def scan(self) -> list[int]:
        return [ds3231.ADDRESS] if self._world.clock_chip else []

    def readfrom_mem(self, address: int, register: int, count: int) -> bytes:
        return self._device(address).read(register, count, self._world.now_us)

    def writeto_mem(self, address: int, register: int, values: bytes) -> None:
        self._device(address).write(register, bytes(values), self._world.now_us)


class WDT:
    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        if timeout > _LONGEST_WATCHDOG_MS:
            raise ValueError("timeout exceeds 8388")
        _chip.watchdog_us = timeout * 1000
        self.feed = _chip.feed
        self.feed()


def reset() -> None:
    if _chip.running:
        _chip.halt(WATCHDOG)
    raise Halted


def reset_cause() -> int:
    return _chip.cause


def unique_id() -> bytes:
    return _identity

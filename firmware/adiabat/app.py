"""Wires a board's pins to the instrument, and runs the one loop."""

import gc
from time import sleep_ms, ticks_add, ticks_diff, ticks_ms

import machine
import micropython
from machine import Pin

from adiabat.console.console import Console
from adiabat.drivers.ads1220 import Ads1220
from adiabat.drivers.balance import Balance
from adiabat.drivers.clock import Clock
from adiabat.drivers.igniter import Igniter
from adiabat.drivers.interlocks import Interlocks
from adiabat.drivers.jacket_drive import JacketDrive
from adiabat.drivers.panel import Panel
from adiabat.drivers.room_probe import RoomProbe
from adiabat.drivers.serial import SerialPort
from adiabat.hints import Any
from adiabat.instrument.instrument import Instrument
from adiabat.instrument.probes import Probes
from adiabat.instrument.timing import STEP_MS
from adiabat.instrument.trigger import POLL_MS
from adiabat.lab.lab import Lab
from adiabat.records.store import Store
from adiabat.settings import Settings

WATCHDOG_MS = 5000
# A collection takes 25 ms. One in a turn of its own, after this much work, comes before the heap
# is full, where MicroPython would make it in the middle of a turn.
WORK_MS_PER_COLLECTION = 40
SHORT_MS = 2
RESTART_STEPS = 3  # long enough for a last reply to leave


def _output(gpio: int) -> Pin:
    return Pin(gpio, Pin.OUT, value=0)


def _input(gpio: int) -> Pin:
    return Pin(gpio, Pin.IN, Pin.PULL_UP)


def _probes(board: Any) -> Probes:
    spi = machine.SPI(
        board.SPI_BUS,
        baudrate=1_000_000,
        polarity=0,
        phase=1,
        sck=Pin(board.ADC_SCK),
        mosi=Pin(board.ADC_MOSI),
        miso=Pin(board.ADC_MISO),
    )
    adc = Ads1220(spi, Pin(board.ADC_CS, Pin.OUT, value=1), _input(board.ADC_DRDY))
    return Probes(adc, board.BRIDGE_OHM)


class App:
    def __init__(self, board: Any) -> None:
        self.board = board
        self.clock = Clock(
            machine.I2C(board.CLOCK_I2C, sda=Pin(board.CLOCK_SDA), scl=Pin(board.CLOCK_SCL))
        )
        self.store = Store("data")
        self.settings = Settings(self.store, self.clock)
        self.lab = Lab(self.store, self.settings, self.clock)
        fuse_sense = machine.ADC(Pin(board.FUSE_SENSE))
        self.instrument = Instrument(
            self,
            _probes(board),
            Interlocks(_input, board),
            Igniter(_output(board.FIRE_GATE), _output(board.FUSE_TEST), fuse_sense, board),
            JacketDrive(_output(board.HEARTBEAT), _output(board.HEAT), _output(board.COOL)),
        )
        self.room = RoomProbe(Pin(board.ROOM_PROBE))
        self.balance = Balance(self._balance_uart, self.settings)
        self.panel = Panel(_output(board.LIGHT), _output(board.BUZZER))
        self.console = Console(self, SerialPort())
        self._restart_step: int | None = None

    def _balance_uart(self, baudrate: int, bits: int, parity: Any, stop: int) -> Any:
        board = self.board
        tx, rx = Pin(board.BALANCE_TX), Pin(board.BALANCE_RX)
        return machine.UART(
            board.BALANCE_UART, baudrate, bits=bits, parity=parity, stop=stop, tx=tx, rx=rx
        )

    def restart_soon(self) -> None:
        self.instrument.stop()
        self._restart_step = self.instrument.steps + RESTART_STEPS

    def run(self) -> None:
        """Never returns. However the loop is left, the outputs go off and the watchdog resets."""
        micropython.kbd_intr(-1)  # Ctrl-C is a byte, and the console stops everything on it
        self._watchdog = machine.WDT(timeout=WATCHDOG_MS)
        gc.collect()
        self._due_ms = ticks_add(ticks_ms(), STEP_MS)
        try:
            while True:
                try:
                    self._loop()
                except Exception as error:
                    self.instrument.crashed(error)
                    sleep_ms(STEP_MS)
        finally:
            self.instrument.outputs_off()

    def _loop(self) -> None:
        """A turn, from one sleep to the next, holds no more than one long piece of work."""
        instrument, console, trigger = self.instrument, self.console, self.instrument.trigger
        first, second = instrument.work, console.service
        worked_ms, busy = 0, False
        while True:
            now_ms = ticks_ms()
            late_ms = ticks_diff(now_ms, self._due_ms)
            if late_ms >= 0:
                steps = late_ms // STEP_MS + 1
                self._due_ms = ticks_add(self._due_ms, steps * STEP_MS)
                self._step(steps, now_ms)
            watching = trigger.poll()
            if busy and late_ms >= 0:
                pass  # the next piece may be a long one, so the step has this turn to itself
            elif worked_ms >= WORK_MS_PER_COLLECTION and not instrument.quiet:
                gc.collect()
                now_ms, worked_ms, busy = ticks_ms(), 0, True
            else:
                busy = first()
                if busy and ticks_diff(ticks_ms(), now_ms) > SHORT_MS:
                    first, second = second, first
                else:
                    busy |= second()
            end_ms = ticks_ms()
            worked_ms += ticks_diff(end_ms, now_ms)
            wait_ms = ticks_diff(self._due_ms, end_ms)
            if busy:
                sleep_ms(1)
            elif wait_ms > 0:
                console.wait(min(wait_ms, POLL_MS) if watching else wait_ms)

    def _step(self, steps: int, now_ms: int) -> None:
        instrument = self.instrument
        instrument.step(steps)
        self.panel.step(instrument.state, now_ms)
        self.console.tick(now_ms)
        self.clock.step()
        self.room.step(now_ms)
        if self._restart_step is not None and instrument.steps >= self._restart_step:
            machine.reset()
        self._watchdog.feed()  # only a step that ran to its end counts

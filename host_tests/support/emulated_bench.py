"""The simulator's calorimeter and circuits, wired to the pins of an emulated Pico."""

import runpy

from littlefs import LittleFS, UserContext
from rp2040py.gpio_pin import GPIOPinState

from adiabat_tools.flash import image
from adiabat_tools.paths import BOARDS
from adiabat_tools.sim import rig
from adiabat_tools.sim.inside.world import World
from support.emulated_pico import EmulatedPico

BOARD = {k: v for k, v in runpy.run_path(str(BOARDS / "pico/board.py")).items() if k.isupper()}
INPUTS = "BUTTON_DOWN KEY_ARMED LID_SHUT RELAY_OPEN GATE_LIVE FUSE_CURRENT".split()  # noqa: SIM905
INPUTS += ["STIRRER_TURNING", "WATER_FLOWING"]
CHARGE = {"mass": 1, "value": 26454, "wire": 75, "acid": 35, "burn": 12, "ohms": 4}
CHARGE |= {"fuse": "wire", "second": 0, "after": 60}
SYNC_NS = 2e6
_GEOMETRY = {"block_size": 4096, "block_count": 352, "read_size": 32, "prog_size": 256}


def firmware_files():
    return image.compiled(image.firmware_sources() | image.board_sources("pico"))


def filesystem_with(files):
    """A flash image, made on the PC in a second where copying takes the emulator minutes."""
    volume = LittleFS(cache_size=1024, **_GEOMETRY)
    for name, data in files.items():
        if "/" in name:
            volume.makedirs(name.rpartition("/")[0], exist_ok=True)
        with volume.open(name, "wb") as file:
            file.write(data)
    return bytes(volume.context.buffer)


def mounted(filesystem):
    return LittleFS(UserContext(buffer=bytearray(filesystem)), cache_size=1024, **_GEOMETRY)


def files_in(filesystem):
    volume, files = mounted(filesystem), {}
    for folder, _, names in volume.walk("/"):
        for name in names:
            with volume.open(f"{folder}/{name}", "rb") as file:
                files[f"{folder}/{name}".lstrip("/")] = file.read()
    return files


class EmulatedBench(EmulatedPico):
    """`raised` names each guarded output that has been high, or pulled up, since it was cleared."""

    def __init__(self, uf2, filesystem=None, apparatus=None):
        super().__init__(uf2, filesystem)
        self.world = World(apparatus or rig.load("adiabatic"), BOARD, [1, 2, 3, 4])
        self.raised = set()
        self._skipped_us = 0
        self._levels = {}
        for name in ("FIRE_GATE", "HEARTBEAT", "HEAT", "COOL", "FUSE_TEST"):
            self.mcu.gpio[BOARD[name]].add_listener(lambda *_, name=name: self._output(name))
        self.mcu.gpio[BOARD["ADC_CS"]].add_listener(self._select)
        self._spi = self.mcu.spi[BOARD["SPI_BUS"]]
        self._spi.on_transmit = self._transfer
        self.mcu.adc.on_adc_read = self._convert
        self._alarm = self.mcu.clock.create_alarm(self._keep_up)
        self._keep_up()

    def boot(self):
        """Wait for the console, and put it in JSON mode."""
        start = len(self.received)
        self.run_until(lambda: b"> " in self.received[start:], 20)
        assert b">>> " not in self.received[start:], self.received[start:].decode()
        assert self.ask("json on")["ok"]

    def load(self):
        self.world.load(dict(CHARGE))
        self.world.changed()

    def set(self, name, value):
        self.world.set(name, value)
        self.world.changed()

    def skip(self, seconds):
        """Let the calorimeter run ahead of the chip, as if the heartbeat had gone on meanwhile."""
        circuits, gpio = self.world.circuits, BOARD["HEARTBEAT"]
        for _ in range(round(seconds * 10)):
            self._skipped_us += 100_000
            for _ in range(2):
                circuits.drive(gpio, 1 - circuits.levels[gpio], self._now_us())

    def is_high(self, name):
        return self.mcu.gpio[BOARD[name]].value in (GPIOPinState.HIGH, GPIOPinState.INPUT_PULL_UP)

    def _now_us(self):
        self.world.advance(int(self.mcu.clock.nanos // 1000) + self._skipped_us)
        return self.world.now_us

    def _output(self, name):
        level = int(self.is_high(name))
        if level:
            self.raised.add(name)
        if level != self.world.circuits.levels[BOARD[name]]:
            self.world.circuits.drive(BOARD[name], level, self._now_us())

    def _select(self, *levels):
        self.world.adc.unsent = self.world.adc.unfinished = b""

    def _transfer(self, byte):
        selected = self.mcu.gpio[BOARD["ADC_CS"]].value == GPIOPinState.LOW
        understood = selected and self._spi.spi_mode == 1
        reply = self.world.adc.exchange(bytes([byte]), self._now_us()) if understood else b"\xff"
        self._spi.complete_transmit(reply[0])

    def _convert(self, channel):
        wired = channel == BOARD["FUSE_SENSE"] - 26
        fraction = self.world.circuits.fuse_sense(self._now_us()) if wired else 0
        self.mcu.adc.complete_adc_read(round(fraction * 4095), False)

    def _keep_up(self):
        now_us = self._now_us()
        levels = {name: self.world.circuits.levels[BOARD[name]] for name in INPUTS}
        levels["ADC_DRDY"] = not self.world.adc.ready(now_us)
        for name, level in levels.items() - self._levels.items():
            self.mcu.gpio[BOARD[name]].set_input_value(bool(level))
        self._levels = levels
        for name in self.raised.copy():  # a reset lets go of the pins without telling listeners
            self._output(name)
        self._alarm.schedule(SYNC_NS)

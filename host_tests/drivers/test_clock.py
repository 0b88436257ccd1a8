import errno
from unittest import mock

import pytest

from adiabat.drivers import clock
from adiabat.drivers.clock import Clock
from adiabat.records.dates import from_text

WRAP = 1 << 30
MONDAY = from_text("2026-12-21T15:04:59")
MONDAY_REGISTERS = "59 04 15 01 21 12 26"  # DS3231 datasheet, Figure 1


@pytest.fixture(autouse=True)
def ticks():
    with mock.patch.object(clock, "time") as time:
        time.ms = WRAP - 1500
        time.ticks_ms = lambda: time.ms % WRAP
        time.ticks_add = lambda a, b: (a + b) % WRAP
        time.ticks_diff = lambda a, b: (a - b + WRAP // 2) % WRAP - WRAP // 2
        yield time


class Chip:
    def __init__(self, time=MONDAY_REGISTERS, status=0x08):
        self.registers = bytearray.fromhex(time) + bytes(8) + bytes([status])

    def readfrom_mem(self, address, first, count):
        assert address == 0x68
        return bytes(self.registers[first : first + count])

    def writeto_mem(self, address, first, data):
        assert address == 0x68
        self.registers[first : first + len(data)] = data


def empty_bus():
    nobody = mock.Mock(side_effect=OSError(errno.EIO))
    return mock.Mock(readfrom_mem=nobody, writeto_mem=nobody)


def test_without_a_chip_it_is_undated_until_set_and_then_counts_through_the_wrap(ticks):
    board = Clock(empty_bus())
    assert board.now() is None
    board.set(MONDAY)
    for _ in range(1000):
        ticks.ms += 2_592_700
        board.step()
    assert board.now() == MONDAY + 2_592_700  # 30 days, with no fraction of a second lost
    assert not board.battery_backed


@pytest.mark.parametrize("hours, hour", [("15", 15), ("63", 15), ("52", 0), ("72", 12)])
def test_the_chip_is_read_in_either_hour_mode(hours, hour):
    assert Clock(Chip(f"59 04 {hours} 01 21 12 26")).now() == MONDAY + (hour - 15) * 3600


@pytest.mark.parametrize("chip", [Chip(status=0x88), Chip("00" * 7), Chip("5a 04 15 01 21 12 26")])
def test_a_stopped_or_garbled_chip_gives_no_date(chip):
    assert Clock(chip).now() is None


def test_a_time_that_was_set_survives_a_reset():
    chip = Chip("00" * 7, status=0x88)
    Clock(chip).set(MONDAY)
    assert chip.registers[:7] == bytes.fromhex(MONDAY_REGISTERS)
    assert Clock(chip).now() == MONDAY


def test_the_chip_corrects_the_crystal_and_may_then_fail(ticks):
    chip = Chip()
    board = Clock(chip)
    chip.registers[2] = 0x16
    ticks.ms += 3_602_000
    assert board.now() == MONDAY + 3600
    chip.readfrom_mem = empty_bus().readfrom_mem
    ticks.ms += 3_600_000
    assert board.now() == MONDAY + 7200

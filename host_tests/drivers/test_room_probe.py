import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from adiabat.drivers import room_probe

WRAP = 1 << 30


@pytest.fixture
def bus(monkeypatch):
    bus = Mock(spec=["scan", "convert_temp", "read_temp"])
    bus.scan.return_value = [b"\x28rom"]
    bus.read_temp.return_value = 21.5
    monkeypatch.setitem(sys.modules, "onewire", Mock())
    monkeypatch.setitem(sys.modules, "ds18x20", Mock(DS18X20=lambda line: bus))
    ticks = SimpleNamespace(
        ticks_add=lambda a, b: (a + b) % WRAP,
        ticks_diff=lambda a, b: (a - b + WRAP // 2) % WRAP - WRAP // 2,
    )
    monkeypatch.setattr(room_probe, "time", ticks)
    return bus


def run(probe, start_ms, end_ms):
    for now_ms in range(start_ms, end_ms, 100):
        probe.step(now_ms % WRAP)


def test_it_waits_out_the_conversion_across_the_tick_wrap_and_then_rests(bus):
    probe = room_probe.RoomProbe(None)
    run(probe, WRAP - 300, WRAP + 450)
    assert probe.room_c is None
    run(probe, WRAP + 500, WRAP + 20_000)
    assert probe.room_c == 21.5
    assert bus.convert_temp.call_count == bus.read_temp.call_count == 1


@pytest.mark.parametrize("failure", [Exception("CRC error"), [85.0]])
def test_a_bad_reading_is_no_reading_and_the_next_is_taken(bus, failure):
    probe = room_probe.RoomProbe(None)
    run(probe, 0, 2000)
    bus.read_temp.side_effect = failure
    run(probe, 2000, 40_000)
    assert probe.room_c is None
    bus.read_temp.side_effect = None
    run(probe, 40_000, 70_000)
    assert probe.room_c == 21.5


@pytest.mark.parametrize("absent", ["probe", "library"])
def test_without_a_probe_or_its_library_the_bus_is_left_alone(bus, monkeypatch, absent):
    if absent == "probe":
        bus.scan.return_value = []
    else:
        monkeypatch.setitem(sys.modules, "onewire", None)
    probe = room_probe.RoomProbe(None)
    bus.reset_mock()
    run(probe, 0, 100_000)
    assert probe.room_c is None
    assert not bus.mock_calls

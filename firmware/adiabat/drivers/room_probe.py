"""The optional DS18B20 room thermometer. Nothing that is measured or guarded depends on it."""

import time

from adiabat.hints import Any

_CONVERSION_MS = 800  # 750 at 12 bits
_REST_MS = 30_000
_POWER_ON_C = 85.0  # what the chip holds until it has converted


class RoomProbe:
    """`room_c` is None without a probe, and after a reading that failed."""

    def __init__(self, pin: Any) -> None:
        self.room_c: float | None = None
        self._rom = None
        self._converting = False
        self._due_ms: int | None = None
        try:
            import ds18x20
            import onewire

            self._bus = ds18x20.DS18X20(onewire.OneWire(pin))
            self._rom = self._bus.scan()[0]
        except Exception:  # no library, no probe or a bad line: the bus is left alone from now on
            pass

    def step(self, now_ms: int) -> None:
        """Start a conversion or collect one, when it is due. The longer takes about 12 ms."""
        if self._rom is None:
            return
        if self._due_ms is not None and time.ticks_diff(now_ms, self._due_ms) < 0:
            return
        self._converting = not self._converting
        try:
            if self._converting:
                self._bus.convert_temp()
            else:
                reading_c = self._bus.read_temp(self._rom)
                self.room_c = None if reading_c == _POWER_ON_C else reading_c
        except Exception:  # ds18x20 reports a bad checksum with a bare Exception
            self.room_c, self._converting = None, False
        self._due_ms = time.ticks_add(now_ms, _CONVERSION_MS if self._converting else _REST_MS)

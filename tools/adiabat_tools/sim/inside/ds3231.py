"""The optional battery-backed clock, as its I2C registers show it (24-hour mode)."""

from time import gmtime

ADDRESS = 0x68
_DAYS_BEFORE_MONTH = (0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)
_YEAR_2000_S = 946_684_800


class Ds3231:
    def __init__(self, now_us: int) -> None:
        self._registers = bytearray(0x13)
        self._registers[0x0E:0x10] = b"\x1c\x88"  # as new: the oscillator-stopped flag is set
        self._zero_us = now_us  # when it read 2000-01-01

    def read(self, first: int, count: int, now_us: int) -> bytes:
        seconds = _YEAR_2000_S + (now_us - self._zero_us) // 1_000_000
        year, month, day, hour, minute, second, weekday = gmtime(seconds)[:7]
        fields = (second, minute, hour, weekday + 1, day, month, year % 100)
        self._registers[:7] = bytes([value // 10 * 16 + value % 10 for value in fields])
        return bytes(self._registers[first : first + count])

    def write(self, first: int, values: bytes, now_us: int) -> None:
        self.read(0, 0, now_us)
        self._registers[first : first + len(values)] = values
        if first < 7:
            fields = [(byte >> 4) * 10 + (byte & 15) for byte in self._registers[:7]]
            second, minute, hour, _, day, month, year = fields
            leap_days = (year + (4 if month > 2 else 3)) // 4
            days = year * 365 + leap_days + _DAYS_BEFORE_MONTH[(month - 1) % 12] + day - 1
            self._zero_us = now_us - (((days * 24 + hour) * 60 + minute) * 60 + second) * 1_000_000

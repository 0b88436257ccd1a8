"""The flash chip as a MicroPython block device, kept in a file, with power cuts on demand."""

from .chip import POWER_ON, Chip

BLOCK_BYTES = 4096
BLOCKS = 352
PAGE_BYTES = 256
# Typical times of the Pico's W25Q16JV.
PROGRAM_PAGE_US = 400
ERASE_US = 45_000
_IO_ERROR = -5
_ERASED = b"\xff" * PAGE_BYTES


class Flash:
    def __init__(self, path: str, chip: Chip) -> None:
        self._file = open(path, "r+b", 0)  # noqa: SIM115 (open for the life of the process)
        self._chip = chip
        self.writes = self.writes_in_pulse = self.read_bytes = 0
        self.cut_at = 0  # the write at which the power fails
        self.torn = False

    def read(self, address: int, into: bytearray) -> None:
        self.read_bytes += len(into)
        self._file.seek(address)
        self._file.readinto(into)

    def program(self, address: int, data: bytes) -> None:
        size = self._survives(len(data), len(data) // PAGE_BYTES * PROGRAM_PAGE_US)
        for at in range(0, size, PAGE_BYTES):
            page = data[at : min(at + PAGE_BYTES, size)]
            self._file.seek(address + at)
            before = self._file.read(len(page))
            if before != _ERASED:  # programming can only clear bits
                page = bytes([old & new for old, new in zip(before, page)])
            self._file.seek(address + at)
            self._file.write(page)

    def erase(self, address: int) -> None:
        size = self._survives(BLOCK_BYTES, ERASE_US)
        self._file.seek(address)
        for at in range(0, size, PAGE_BYTES):
            self._file.write(_ERASED[: size - at])

    def _survives(self, size: int, duration_us: int) -> int:
        """Spend the time of a write, and say how many of its bytes are written."""
        chip = self._chip
        circuits = chip.world.circuits
        self.writes += 1
        if self.writes == self.cut_at:
            chip.halt(POWER_ON)
            return 1 + chip.world.chance.below(size - 1) if self.torn else 0
        pulses, in_pulse = circuits.pulses, circuits.pulse_from_us is not None
        chip.freeze(duration_us)
        if in_pulse or circuits.pulses != pulses:
            self.writes_in_pulse += 1
        return size


class BlockDevice:
    """One boot's view of the flash. After a reset it fails for good, whoever still holds it."""

    def __init__(self, flash: Flash, chip: Chip) -> None:
        self._flash, self._chip, self._boot = flash, chip, chip.resets

    def status(self) -> int:
        return 0 if self._chip.resets == self._boot else _IO_ERROR

    def readblocks(self, block: int, into: bytearray, offset: int = 0) -> int:
        self._flash.read(block * BLOCK_BYTES + offset, into)
        return self.status()

    def writeblocks(self, block: int, data: bytes, offset: int = 0) -> int:
        if not self.status():
            self._flash.program(block * BLOCK_BYTES + offset, data)
        return self.status()

    def erase(self, block: int) -> int:
        if not self.status():
            self._flash.erase(block * BLOCK_BYTES)
        return self.status()

    def ioctl(self, operation: int, argument: int) -> int:
        if operation == 6:
            return self.erase(argument)
        return BLOCKS if operation == 4 else BLOCK_BYTES if operation == 5 else 0

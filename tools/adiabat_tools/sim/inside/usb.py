"""The Pico's USB serial port, between the firmware and the launcher."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

INPUT_BYTES = 512
OUTPUT_BYTES = 256
_PASS_ON_BYTES = 256  # more would take up the firmware's heap


class Usb:
    def __init__(self, pass_on: "Callable[[], None]") -> None:
        self._pass_on = pass_on
        self.sent = bytearray()  # taken by the terminal, and not yet passed on to the launcher
        self.stalled = False
        self.reset()

    def reset(self) -> None:
        self.received = self._unread = b""
        self.interrupt_byte = 3
        self.interrupted = False

    def receive(self, data: bytes) -> None:
        if self.interrupt_byte >= 0 and bytes([self.interrupt_byte]) in data:
            self.interrupted = True
            data = data.replace(bytes([self.interrupt_byte]), b"")
        self.received += data

    def take(self, count: int) -> bytes:
        data, self.received = self.received[:count], self.received[count:]
        return data

    def writable(self) -> bool:
        return len(self._unread) < OUTPUT_BYTES

    def send(self, data: bytes) -> int:
        """How many of the bytes were taken."""
        if self.stalled:
            data = data[: OUTPUT_BYTES - len(self._unread)]
            self._unread += data
        else:
            self.sent.extend(data)
            if len(self.sent) > _PASS_ON_BYTES:
                self._pass_on()
        return len(data)

    def stall(self, stalled: bool) -> None:
        self.stalled = stalled
        if self._unread and not stalled:
            self.sent.extend(self._unread)
            self._unread = b""

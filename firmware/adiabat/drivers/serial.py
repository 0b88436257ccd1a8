"""The USB serial port, without ever waiting for the terminal."""

import select
import sys
import time


class SerialPort:
    """Bytes in and out. The binary streams are used because the text ones turn CR into LF."""

    def __init__(self) -> None:
        self._in = sys.stdin.buffer
        self._out = sys.stdout.buffer
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)

    def read(self) -> int:
        """The next byte, or -1 if none has come."""
        data = self._in.read(1) if self._readable.poll(0) else None
        return data[0] if data else -1

    def write(self, data: bytes) -> int:
        """Send as much as the terminal will take now, and say how much that was.

        POLLOUT promises room for one byte only (mp_usbd_cdc_poll_interfaces in MicroPython),
        and a write that does not fit blocks for 500 ms. So each byte gets a poll of its own.
        """
        poll, write = self._writable.poll, self._out.write
        for sent in range(len(data)):
            if not poll(0):
                return sent
            write(data[sent : sent + 1])
        return len(data)

    def wait(self, ms: int) -> None:
        """Sleep until a byte comes, for `ms` at most."""
        self._readable.poll(ms)

    def wait_for_room(self, ms: int) -> None:
        """Sleep until a byte can be sent, for `ms` at most."""
        self._writable.poll(ms)

    def sleep(self, ms: int) -> None:
        time.sleep_ms(ms)

"""Bytes that have come and wait their turn, so that Ctrl-C can overtake them."""

CTRL_C = 0x03
CTRL_T = 0x14
LF = 0x0A
CR = 0x0D
EMPTY = -1
LOST = -2  # stands for the bytes of a line that were dropped

CAPACITY = 1024


class Inbox:
    """A ring of bytes in which CR, LF and CR LF have each become LF.

    Dropped lines are still counted, so that each can have its reply.
    """

    def __init__(self) -> None:
        self._ring = bytearray(CAPACITY)
        self._first = 0
        self._count = 0
        self._after_cr = False
        self.between_lines = True
        self._lost_lines = 0
        self._lost_tail = False  # the line that is still coming has lost its beginning
        self._lost_told = False

    def full(self) -> bool:
        return self._count == CAPACITY

    def put(self, byte: int) -> None:
        repeated = byte == LF and self._after_cr
        self._after_cr = byte == CR
        if repeated:
            return
        if byte == CR:
            byte = LF
        self.between_lines = byte == LF
        if self._count == CAPACITY or self._lost_lines or self._lost_tail:
            self._lost_tail = byte != LF
            self._lost_lines += byte == LF
        else:
            self._ring[(self._first + self._count) % CAPACITY] = byte
            self._count += 1

    def take(self) -> int:
        """The next byte, LOST or EMPTY."""
        if self._count:
            byte = self._ring[self._first]
            self._first = (self._first + 1) % CAPACITY
            self._count -= 1
            return byte
        if self._lost_lines:
            self._lost_told = not self._lost_told
            if self._lost_told:
                return LOST
            self._lost_lines -= 1
            return LF
        if self._lost_tail:
            self._lost_tail = False
            return LOST
        return EMPTY

    def empty(self) -> int:
        """Forget everything, and say how many whole lines that was."""
        lines = self._lost_lines
        while self._count:
            lines += self.take() == LF
        self.between_lines = True
        self._lost_lines = 0
        self._lost_tail = self._lost_told = False
        return lines

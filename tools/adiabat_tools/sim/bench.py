"""The operator's side of the simulator: types at the console and lets time pass."""

from collections.abc import Callable
from typing import Self

from adiabat.hints import Any, Fields
from adiabat_tools.sim.inside.usb import INPUT_BYTES
from adiabat_tools.sim.process import Process, Setup
from adiabat_tools.sim.transcript import last_drawn

# All in simulated seconds.
REPLY_PATIENCE_S = 120
BOOT_PATIENCE_S = 10
DEAF_PATIENCE_S = 1  # when it is plain that no reply can come
_SLICE_S = 60  # of a long wait, so that its output flows and it can be interrupted

_ENDS_KEPT = 500  # bytes from each end of an unfinished line, which may be very long
REPLY_START = b'{"ok":'


class Bench:
    """`show` is given the firmware's output, and `note` the simulator's own remarks."""

    def __init__(
        self, setup: Setup, show: Callable[[bytes], None], note: Callable[[str], None]
    ) -> None:
        self._show, self.note = show, note
        self.json_mode = False  # the last reply was JSON
        self.restarts = 0
        self._line = b""  # the end of the output, since its last newline
        self._booting = True
        self._awaited = self._new_line = self._lost = self._owed = False
        self._process = Process(setup)
        self._status: Fields = {}
        self._listen()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._process.close()

    @property
    def now_s(self) -> float:
        return self._status["now_us"] / 1e6

    @property
    def state(self) -> str | None:
        return self._status["state"]

    @property
    def room(self) -> int:
        """How many bytes the port's input buffer can take."""
        return self._status["room"]

    def order(self, *order: Any) -> Any:
        """Call a method of `inside.orders.Orders`."""
        self._process.send(order)
        return self._listen()

    def _listen(self) -> Any:
        while True:
            report = self._process.receive()
            if report["output"]:
                self._heard(bytes.fromhex(report["output"]))
            if "crash" in report:
                self.note("The firmware stopped:\n" + report["crash"].rstrip())
            elif "restart" in report:
                self._booting, self._line = True, b""
                self._lost = self._awaited
                self.restarts += 1
                self._show(b"\r\n")
            elif "now_us" in report:
                self._status = report
                if report["idle"] and self._prompting():
                    self._booting = False
                    if self._awaited and self._new_line:
                        self._awaited = self.json_mode = False
                return report["result"]

    def _heard(self, output: bytes) -> None:
        *lines, self._line = (self._line + output).split(b"\n")
        for line in lines:
            self._new_line = True
            if last_drawn(line).startswith(REPLY_START):
                self._awaited = self._booting = False
                self.json_mode = True
        line = self._line[self._line.rstrip(b"\r").rfind(b"\r") + 1 :]
        self._line = line[:_ENDS_KEPT] + line[_ENDS_KEPT:][-_ENDS_KEPT:]
        self._show(output)

    def _prompting(self) -> bool:
        visible = last_drawn(self._line)
        return visible.endswith((b"> ", b": ")) and not visible.startswith(b"{")

    def run(self, seconds: float, goal: str | None = None, typed: bytes = b"") -> None:
        """Type what fits `room`, and let time pass: all of it, or until the goal is reached."""
        if typed.endswith((b"\r", b"\n")):
            self._awaited, self._new_line, self._lost = True, False, False
        self.order("run", round(seconds * 1e6), goal, typed.hex())

    def wait(self, seconds: float, state: str | None = None) -> None:
        """With a state, stop early in it or in `fault`, once the firmware has said so."""
        end_s = self.now_s + seconds
        while end_s - self.now_s > 5e-7:
            self.run(min(end_s - self.now_s, _SLICE_S), state)
            if state and self._status["idle"] and self.state in (state, "fault"):
                return

    def _exchange_until(self, done: Callable[[], bool], patience_s: float) -> bool:
        start_s, restarts = self.now_s, self.restarts
        while not done():
            limit_s = DEAF_PATIENCE_S if self._status["deaf"] else patience_s
            if self.now_s - start_s >= limit_s or self.restarts != restarts:
                return False
            self.run(DEAF_PATIENCE_S, "exchange")
        return True

    def await_boot(self) -> None:
        """Let a board that has just been reset come up to its prompt, if it is going to."""
        for _ in range(2):  # the wait is cut short once, by the news of the reset
            self._exchange_until(lambda: not self._booting, BOOT_PATIENCE_S)
        self._booting = False

    def await_reply(self) -> bool:
        replied = self._exchange_until(lambda: self._lost or not self._awaited, REPLY_PATIENCE_S)
        self._awaited = False
        return replied and not self._lost

    def await_quiet(self) -> None:
        """Let the firmware get through lines that were typed ahead."""
        self.await_reply()
        self._exchange_until(lambda: self.room == INPUT_BYTES and self._status["idle"], 1)

    def type(self, line: bytes) -> bool:
        """Send a line with its ending, and wait for the reply or the next prompt."""
        self.await_boot()
        if self._owed and not self._status["deaf"]:  # a late reply must not pass for this line's
            self._owed = False
            self.wait(1)
        restarts, at = self.restarts, 0
        while at < len(line) and self._exchange_until(lambda: self.room > 1, REPLY_PATIENCE_S):
            end = at + self.room
            if line[end - 1 : end + 1] == b"\r\n":
                end -= 1
            self.run(DEAF_PATIENCE_S, "exchange", line[at:end])
            at = end
        if at >= len(line) and self.await_reply():
            return True
        self._owed = self.restarts == restarts
        if not self._owed:
            self.note("The board restarted before it replied.")
        elif self._status["stopped"]:
            self.note("The board did not reply: main.py has ended. Try @power-cut or @reflash.")
        else:
            self.note("The board did not reply.")
        return False

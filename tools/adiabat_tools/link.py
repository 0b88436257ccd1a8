"""The PC's end of the cable: finds an instrument's port, and asks it questions in JSON mode."""

import argparse
import contextlib
import errno
import getpass
import json
import os
import secrets
import tempfile
import time
from pathlib import Path

import serial
from serial.tools import list_ports

from adiabat.errors import Refused
from adiabat.hints import Fields

PICO_USB_ID = (0x2E8A, 0x0005)  # MicroPython on a Pico or a Pico 2
BAUD = 115200  # USB ignores it, except that 1200 can restart a board into its boot loader
POLL_S = 0.1
GREETING_S = 8.0  # longer than a firing pulse, during which the console does not answer
SILENCE_S = 30.0
PARTING_S = 1.0
IN_A_RUN = ("settling", "ready", "burning", "after")  # of the states that `status` gives
# A control character spoils a line, so whatever was left half typed is refused, never obeyed,
# and an open question is dropped. Ctrl-C would do the same, but it also ends a run.
ABANDON_LINE = b"\x18\n"
# `sim --pty` keeps a file here, named by its process id, that holds the path of its port.
ANNOUNCE_DIR = Path(tempfile.gettempdir()) / f"adiabat-{getpass.getuser()}"


def add_port_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", help="serial port (default: $ADIABAT_PORT, or the one board or simulator found)"
    )


def find_port(given: str | None) -> str:
    """The port to use. Nothing is opened: other people's devices are never disturbed."""
    if chosen := given or os.environ.get("ADIABAT_PORT"):
        return chosen
    found = {p.device: "Pico" for p in list_ports.comports() if (p.vid, p.pid) == PICO_USB_ID}
    found |= dict.fromkeys(simulator_ports(), "simulator")
    if not found:
        raise Refused(
            "no-port",
            "No instrument found. Plug in its USB cable, start `adiabat sim --pty`,"
            " or name the port with --port.",
        )
    if len(found) > 1:
        listed = ", ".join(f"{port} ({kind})" for port, kind in sorted(found.items()))
        raise Refused("several-ports", f"Found {listed}. Choose one with --port.")
    return next(iter(found))


def simulator_ports() -> list[str]:
    """The ports that this user's running simulators have announced."""
    ports = []
    for note in ANNOUNCE_DIR.glob("*") if os.name == "posix" else ():
        # A simulator that was killed leaves its file, and its port's name is soon used again.
        with contextlib.suppress(OSError, ValueError):
            os.kill(int(note.name), 0)  # signal 0 only asks whether the process exists
            port = note.read_text().strip()
            if note.stat().st_uid == os.getuid() and os.path.exists(port):
                ports.append(port)
    return ports


class Cable:
    """A port, held exclusively, whose every failure is a plain refusal."""

    def __init__(self, port: str) -> None:
        self.port = port
        try:
            self._serial = serial.serial_for_url(
                port, BAUD, timeout=POLL_S, write_timeout=SILENCE_S, exclusive=True
            )
        except (OSError, ValueError) as error:
            raise _cannot_open(port, error) from None

    def read(self) -> bytes:
        """Whatever has arrived, after waiting a moment if nothing has."""
        try:
            first = self._serial.read(1)
            return first and first + self._serial.read(self._serial.in_waiting)
        except OSError:
            raise self._lost() from None

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError:
            raise self._lost() from None

    def close(self) -> None:
        self._serial.close()

    def silent(self) -> Refused:
        return Refused(
            "silent",
            f"{self.port} has stopped answering."
            " Check the instrument's power and cable, then try again.",
        )

    def _lost(self) -> Refused:
        return Refused(
            "unplugged",
            f"Lost the connection to {self.port}: the cable came out or the instrument restarted."
            " Check the cable, then try again.",
        )


def _cannot_open(port: str, error: Exception) -> Refused:
    number, text = getattr(error, "errno", None), str(error)
    # Windows has no error number here, and denies access to a port that is in use.
    if number in (errno.EBUSY, errno.EAGAIN) or (number is None and "PermissionError" in text):
        advice = "Close the terminal or the `adiabat monitor` that has it open."
        return Refused("busy", f"{port} is busy. {advice}")
    if number == errno.EACCES:
        advice = "Join the group that owns it (often dialout), then log in again."
        return Refused("port", f"You have no permission to use {port}. {advice}")
    if number == errno.ENOENT or "FileNotFoundError" in text:
        return Refused("no-port", f"There is no port {port}. Check the cable and the name.")
    return Refused("port", f"Cannot use {port} as a serial port: {text}")


def as_line(text: str) -> bytes:
    """The bytes to send. No control character gets through, as Ctrl-C would end a run."""
    if any(character < " " or character == "\x7f" for character in text):
        raise Refused("line", f"{text!r} holds a control character, so it was not sent.")
    return text.encode(errors="replace") + b"\n"


class Link:
    """`with Link(port) as link:` puts the console in JSON mode, and back in text mode after."""

    def __init__(self, port: str) -> None:
        self.port = port
        self.events: list[Fields] = []
        self._unread = bytearray()
        self._json = True

    def __enter__(self) -> "Link":
        self.cable = Cable(self.port)
        try:
            self._greet()
        except BaseException:
            self.cable.close()
            raise
        return self

    def __exit__(self, kind: type | None, *error: object) -> None:
        with contextlib.closing(self.cable), contextlib.suppress(Refused):
            if kind or not self._json:
                self.cable.write(ABANDON_LINE)
            if self._json:
                self.cable.write(b"json off\n")
                self._line(PARTING_S)  # so that the port's next user is not handed the reply

    def to_text(self) -> bytes:
        """Go back to text mode early, to use `cable` directly. Returns what it has sent since."""
        self.ask("json off")
        self._json = False
        return bytes(self._unread)

    def ask(self, line: str) -> Fields:
        """Send one line and return its reply. Events that arrive meanwhile go to `events`."""
        self.cable.write(as_line(line))
        while True:
            fields = as_object(self._line(SILENCE_S))
            if "event" in fields and "ok" not in fields:
                self.events.append(fields)
            elif fields.get("ok"):
                return fields
            elif "ok" in fields:
                raise Refused(fields.get("error", "refused"), fields.get("message", "Refused."))

    def _greet(self) -> None:
        """Skip all that was meant for an earlier user of the port.

        The console names an unknown verb when it refuses it, so a random one marks the place.
        """
        mark = f"hello{secrets.token_hex(4)}"
        self.cable.write(ABANDON_LINE + f"json on\n{mark}\n".encode())
        deadline = time.monotonic() + GREETING_S
        while time.monotonic() < deadline:
            *lines, self._unread = (self._unread + self.cable.read()).split(b"\n")
            for at, line in enumerate(lines):
                if mark in as_object(line).get("message", ""):
                    self._unread = bytearray(b"\n").join([*lines[at + 1 :], self._unread])
                    return
                if line.startswith(b'{"ok": '):  # it is ours, but has a queue to work through
                    deadline = time.monotonic() + GREETING_S
        raise Refused(
            "silent",
            f"{self.port} does not answer as an Adiabat instrument."
            " If the board is new, or an update was cut short, run `adiabat flash`.",
        )

    def _line(self, patience_s: float) -> bytearray:
        heard_at, searched = time.monotonic(), 0
        while (end := self._unread.find(b"\n", searched)) < 0:
            searched = len(self._unread)
            if data := self.cable.read():
                self._unread += data
                heard_at = time.monotonic()
            elif time.monotonic() - heard_at > patience_s:
                raise self.cable.silent()
        line = self._unread[:end]
        del self._unread[: end + 1]
        return line


def as_object(line: bytes | bytearray) -> Fields:
    """Empty for anything but a JSON object, such as the text that follows a restart."""
    try:
        fields = json.loads(line.decode(errors="replace"))
    except ValueError:
        return {}
    return fields if isinstance(fields, dict) else {}

"""The process that holds the firmware and the simulated world, and its flash image."""

import contextlib
import hashlib
import json
import os
import runpy
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from adiabat.errors import Refused
from adiabat.hints import Any, Fields
from adiabat_tools import paths
from adiabat_tools.sim import rig, runtimes
from adiabat_tools.sim.inside.flash import BLOCK_BYTES, BLOCKS

IMAGE_NAME = "flash.img"
STUCK_S = 120  # of real time on one order: the firmware is in a loop that never looks at a clock


@dataclass(frozen=True)
class Setup:
    rig: str | Path = rig.REFERENCE
    seed: int = 1
    runtime: str | None = None
    state: str | Path | None = None  # a folder that keeps the flash
    firmware: str | Path | None = None  # a folder with boot.py and main.py, in place of ours
    heap: int | str | None = None  # MicroPython's, in bytes or as "600K"


def _plan(setup: Setup) -> Fields:
    digest = hashlib.sha256(str(setup.seed).encode()).digest()
    numbers = [int.from_bytes(digest[at : at + 3]) for at in range(0, 15, 3)]
    other = Path(setup.firmware).resolve() if setup.firmware else None
    board = runpy.run_path(str(runtimes.BOARD / "board.py"))
    return {
        "rig": rig.load(setup.rig),
        "board": {name: value for name, value in board.items() if name.isupper()},
        "seeds": numbers[:4],
        "wrap_after_s": 10 + numbers[4] % 600,  # so that it falls in every phase of some run
        "identity": digest[-8:].hex(),
        "path": [str(runtimes.BOARD), str(other or paths.PACKAGE.parent)],
        "scripts": [str((other or paths.SCRIPTS) / name) for name in ("boot.py", "main.py")],
    }


@contextlib.contextmanager
def _image(state: str | Path | None) -> Iterator[Path]:
    """The flash image, blank if it is new, and held against a second simulator."""
    with contextlib.ExitStack() as stack:
        folder = Path(state or stack.enter_context(tempfile.TemporaryDirectory(prefix="adiabat-")))
        if folder.exists() and not folder.is_dir():
            raise Refused("state", f"{folder} is a file. Give --state a folder.")
        folder.mkdir(parents=True, exist_ok=True)
        path = folder.resolve() / IMAGE_NAME
        file = stack.enter_context(path.open("ab"))
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                message = f"Another simulator is using {folder}. Stop it, or use another folder."
                raise Refused("state", message) from None
        size, wanted = path.stat().st_size, BLOCKS * BLOCK_BYTES
        if size == 0:
            file.write(b"\xff" * wanted)
            file.flush()
        elif size != wanted:
            raise Refused(
                "state",
                f"{path} has {size} bytes, and a flash image has {wanted}."
                " Move it away, or use another folder.",
            )
        yield path


class Process:
    def __init__(self, setup: Setup) -> None:
        plan = _plan(setup)
        command = runtimes.command(setup.runtime, "serve", setup.heap)
        with contextlib.ExitStack() as stack:
            plan["image"] = str(stack.enter_context(_image(setup.state)))
            self._child = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"PYTHONHASHSEED": "0"},
                start_new_session=True,  # Ctrl-C is for the launcher
            )
            self._held = stack.pop_all()
        self._waiting_since: float | None = None
        self._closed = threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()
        self.send(plan)

    def _watch(self) -> None:
        while not self._closed.wait(1):
            since = self._waiting_since
            if since is not None and time.monotonic() - since > STUCK_S:
                self._child.kill()

    def send(self, order: Any) -> None:
        assert self._child.stdin
        with contextlib.suppress(BrokenPipeError):  # `receive` says what happened
            self._child.stdin.write(json.dumps(order, ensure_ascii=False).encode() + b"\n")
            self._child.stdin.flush()

    def receive(self) -> Fields:
        assert self._child.stdout
        self._waiting_since = time.monotonic()
        stray = b""  # MicroPython prints its own errors here, such as a dropped file's
        for line in self._child.stdout:
            if line.startswith(b"{") and line.endswith(b"}\n"):
                self._waiting_since = None
                return json.loads(line)
            stray += line
        waited_s = time.monotonic() - self._waiting_since
        self.close()
        if waited_s > STUCK_S:
            raise Refused("stuck", f"The firmware ran for {STUCK_S} s without sleeping or polling.")
        raise Refused("stopped", f"The simulator's process ended. {stray.decode(errors='replace')}")

    def close(self) -> None:
        """Between orders the process leaves when its input closes. The image is always whole."""
        assert self._child.stdin and self._child.stdout
        self._closed.set()
        with contextlib.suppress(BrokenPipeError):
            self._child.stdin.close()
        self._child.stdout.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(1)
        self._child.kill()
        self._child.wait()
        self._held.close()

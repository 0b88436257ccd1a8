"""The monitor without a terminal: lines in, lines out, and no plot."""

import os
import queue
import sys
import threading

from adiabat.hints import Fields
from adiabat_tools.monitor.console import Console


class Plain:
    def __init__(self, console: Console, follow: bool) -> None:
        self._console = console
        self._follow = follow
        self._input: queue.SimpleQueue[str | None] = queue.SimpleQueue()

    def on_line(self, text: str) -> None:
        print(text, flush=True)

    def on_status(self, status: Fields) -> None:
        """Readings would swamp the replies. They are in the log."""

    def run(self) -> None:
        """Each line waits for the reply to the one before."""
        threading.Thread(target=self._read_input, daemon=True).start()
        while True:
            self._console.pump()
            if self._console.answered and not self._input.empty():
                line = self._input.get()
                if line is not None and line.strip().lower() not in Console.QUIT:
                    self._console.send(line)
                elif line is not None or not self._follow:
                    return

    def _read_input(self) -> None:
        # Python cannot exit while a thread is blocked on sys.stdin, so this has a file of its own.
        try:
            with open(os.dup(sys.stdin.fileno()), encoding="utf-8-sig", errors="replace") as file:
                for line in file:
                    self._input.put(line.rstrip("\n"))
        finally:
            self._input.put(None)

"""The monitor in a terminal. Replies scroll as usual, above the prompt and the plot."""

import asyncio
import time
from collections import deque

from prompt_toolkit import ANSI, PromptSession
from prompt_toolkit.application import run_in_terminal
from prompt_toolkit.buffer import Buffer
from prompt_toolkit.styles import Style

from adiabat.hints import Fields
from adiabat_tools.monitor.console import Console
from adiabat_tools.monitor.plot import LivePlot
from adiabat_tools.text import printable

MAX_PLOT_ROWS = 20
KEYS = "Ctrl-D leaves; abort stops a run"
_REVERSE, _RESET = "\x1b[7m", "\x1b[0m"


class Screen:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._plot = LivePlot()
        self._prompting = False  # then lines come from another thread, and must wait their turn
        self._lines: deque[str] = deque()
        self._statuses: deque[tuple[float, Fields]] = deque()
        self._drawn: tuple[object, ANSI] = (None, ANSI(""))
        self._session: PromptSession[str] = PromptSession(
            lambda: console.prompt,
            bottom_toolbar=self._panel,
            style=Style.from_dict({"bottom-toolbar": "noreverse"}),
            erase_when_done=True,  # the instrument echoes the line
        )
        self._session.default_buffer.accept_handler = self._accept

    def on_line(self, text: str) -> None:
        self._lines.append(text)
        if not self._prompting:
            self._print()

    def on_status(self, status: Fields) -> None:
        self._statuses.append((time.monotonic(), status))

    def run(self) -> None:
        self._prompting = True
        try:
            self._session.prompt(pre_run=self._start)
        except EOFError:
            pass
        finally:
            self._prompting = False
            self._print()

    def _start(self) -> None:
        self._session.app.create_background_task(self._follow())

    async def _follow(self) -> None:
        app, shown = self._session.app, None
        try:
            while True:
                await asyncio.to_thread(self._console.pump)
                while self._statuses:
                    self._plot.add(*self._statuses.popleft())
                if self._lines:
                    await run_in_terminal(self._print)
                now = (self._console.prompt, self._console.status, self._console.stale())
                if now != shown:
                    shown = now
                    app.invalidate()
        except Exception as error:
            app.exit(exception=error)

    def _accept(self, buffer: Buffer) -> bool:
        """One prompt serves the whole session, so that the plot does not flicker between lines."""
        for line in buffer.text.splitlines() or [""]:
            if line.strip().lower() in Console.QUIT:
                self._session.app.exit(result="")
                break
            self._console.send(line)
        return False

    def _print(self) -> None:
        while self._lines:
            print(self._lines.popleft(), flush=True)

    def _panel(self) -> ANSI:
        rows, columns = self._session.app.output.get_size()
        status, stale = self._console.status, self._console.stale()
        if self._drawn[0] != (key := (rows, columns, stale, self._plot.latest_s())):
            said = [status.get(name) for name in ("message", "waiting", "fault_message")]
            bar = "No answer from the instrument" if stale else "   ".join(filter(None, said))
            if len(bar) + len(KEYS) + 4 < columns:
                bar += KEYS.rjust(columns - len(bar) - 2)
            bar = _REVERSE + f" {printable(bar)}".ljust(columns)[:columns] + _RESET
            plot = self._plot.draw(columns, min(rows // 2 - 1, MAX_PLOT_ROWS))
            self._drawn = key, ANSI("\n".join([bar, *plot]))
        return self._drawn[1]

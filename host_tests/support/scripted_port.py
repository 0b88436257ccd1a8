"""A pseudo-terminal whose far end follows a script, for what the simulator would never do."""

import contextlib
import json
import os
import select
import threading
import tty


def reply(**fields):
    return json.dumps({"ok": True} | fields).encode() + b"\r\n"


def polite(line):
    """Just enough of a console for a link to open and close."""
    if line.startswith(b"hello"):
        return reply(ok=False, error="unknown_verb", message=f"No verb {line.decode()}.")
    return reply()


class ScriptedPort:
    """`script(line)` gives the bytes to send back, or None to pull the cable out."""

    def __init__(self, script=polite):
        self._script = script
        self._far, self._near = os.openpty()
        tty.setraw(self._near)
        self.path = os.ttyname(self._near)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *error):
        self._stop.set()
        self._thread.join()
        os.close(self._near)

    def _serve(self):
        unread = b""
        with contextlib.closing(os.fdopen(self._far, "r+b", buffering=0)) as far:
            while not self._stop.is_set():
                if select.select([far], [], [], 0.02)[0]:
                    *lines, unread = (unread + far.read(4096)).split(b"\n")
                    for answer in map(self._script, lines):
                        if answer is None:
                            return
                        far.write(answer)

"""Starts the three interpreters that can run the firmware."""

import importlib.util
import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from adiabat.errors import Refused
from adiabat_tools import paths

NAMES = ("micropython", "cpython", "float32")
BOARD = paths.BOARDS / "pico"
_DEFAULT_HEAP = "4M"


def available() -> list[str]:
    """The first is the default."""
    return list(NAMES if importlib.util.find_spec("micropython_unix") else NAMES[1:])


def command(runtime: str | None, entry: str, heap: int | str | None = None) -> list[str]:
    """The command line that calls `entry` of `inside.main` on a runtime."""
    runtime = runtime or available()[0]
    if runtime not in available():
        raise Refused(
            "runtime",
            f"The runtime {runtime} is not available on this computer."
            f" Use {' or '.join(available())}.",
        )
    code = (
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!a});"
        f" from inside.on_{runtime} import Runtime; from inside.main import {entry};"
        f" sys.path.pop(0); {entry}(Runtime())"
    )
    python = [sys.executable, "-P", "-c"]
    if runtime != "micropython":
        if heap:
            raise Refused("runtime", "Only the micropython runtime has a heap size to set.")
        return [*python, code]
    start = "import micropython_unix, sys; sys.exit(micropython_unix.main())"
    return [*python, start, "-X", f"heapsize={heap or _DEFAULT_HEAP}", "-c", code]


def run_script(
    path: str | Path,
    runtime: str | None,
    args: Sequence[str] = (),
    folders: Sequence[str | Path] = (),
) -> subprocess.CompletedProcess[str]:
    """Run a plain script, with no board. It can import the firmware, and modules in `folders`."""
    search = json.dumps([str(folder) for folder in (*folders, BOARD, paths.PACKAGE.parent)])
    return subprocess.run(
        [*command(runtime, "run_script"), search, str(path), *map(str, args)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )

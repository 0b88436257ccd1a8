"""Runs the scripts in records/on_littlefs, which need MicroPython's own littlefs."""

import json
from pathlib import Path

from adiabat_tools.sim.runtimes import run_script

TESTS = Path(__file__).parents[1]
SCRIPTS = TESTS / "records" / "on_littlefs"
FIRMWARE_BLOCKS = 125  # somewhat more than it takes


def on_littlefs(script, *arguments):
    """What the script prints, as JSON."""
    done = run_script(SCRIPTS / f"{script}.py", "micropython", arguments, [SCRIPTS, TESTS])
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)

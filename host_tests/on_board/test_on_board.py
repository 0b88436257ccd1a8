"""`make test-board`: the firmware that is installed on an attached board.

The portable tests run in the maintenance boot, with outputs off. The self-test cannot fire.
"""

import contextlib
from pathlib import Path

import pytest

from adiabat.errors import Refused
from adiabat_tools.flash import image
from adiabat_tools.flash.maintenance import MARKER, Maintenance
from adiabat_tools.link import Link, find_port

PORTABLE = Path(__file__).parents[1] / "portable"
LONGEST_TEST_S = 600


@contextlib.contextmanager
def stopping_if_refused():
    try:
        yield
    except Refused as refusal:
        pytest.exit(refusal.message, returncode=1)


@pytest.fixture(scope="module")
def board():
    with stopping_if_refused():
        return Maintenance(find_port(None))


@pytest.fixture(scope="class")
def repl(board):
    """The board's REPL, with the tests in a folder that is removed afterwards."""
    files = image.compiled({f"portable/{path.name}": path for path in PORTABLE.glob("*.py")})
    with stopping_if_refused():
        repl = board.enter()
    present = repl.value("os.listdir()")
    if "adiabat" not in present or (MARKER in present and not board.was_running):
        pytest.exit("The firmware is missing or half installed. First run: make flash", 1)
    try:
        if "portable" not in present:
            repl.run("os.mkdir('portable')")
        for path, data in files.items():
            repl.write(path, data)
        yield repl
    finally:
        repl.soft_reset()
        repl.run("for name in os.listdir('portable'): os.remove('portable/' + name)")
        repl.run("os.rmdir('portable')")
        board.leave(repl)


class TestPortable:
    @pytest.mark.parametrize("module", sorted(path.stem for path in PORTABLE.glob("test_*.py")))
    def test_on_the_chip(self, repl, module):
        repl.soft_reset()
        printed = repl.run(f"from portable.runner import run; run({module!r})", LONGEST_TEST_S)
        assert "passed" in printed and "FAILED" not in printed, printed


def test_the_hardware_passes_its_self_test(board):
    with stopping_if_refused(), Link(board.port) as link:
        reply = link.ask("selftest")
    print("", *(check["message"] for check in reply["checks"]), sep="\n")
    assert reply["passed"], reply["message"]

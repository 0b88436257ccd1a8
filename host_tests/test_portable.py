"""Every portable test again, on MicroPython and in the board's arithmetic."""

import re
from pathlib import Path

import pytest

from adiabat_tools.sim.runtimes import run_script
from support.runtimes import on_runtimes

FOLDER = Path(__file__).parent / "portable"


@on_runtimes("micropython", "float32")
@pytest.mark.parametrize("path", sorted(FOLDER.glob("test_*.py")), ids=lambda path: path.stem)
def test_portable_tests_pass(path, runtime):
    done = run_script(FOLDER / "runner.py", runtime, [path.stem], [FOLDER.parent])
    assert done.returncode == 0, done.stdout + done.stderr
    written = re.findall(r"^def (test_\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    assert re.findall(r"^passed \w+ (\w+)", done.stdout, re.MULTILINE) == sorted(written)


@on_runtimes("micropython", "float32")
def test_the_runner_reports_a_failure(tmp_path, runtime):
    (tmp_path / "portable").mkdir()
    (tmp_path / "portable" / "test_sum.py").write_text("def test_wrong():\n    assert 1 + 1 == 3\n")
    done = run_script(FOLDER / "runner.py", runtime, ["test_sum"], [tmp_path])
    assert done.returncode == 1
    assert "FAILED test_sum test_wrong" in done.stdout

from pathlib import Path

import pytest

from adiabat_tools.sim.runtimes import run_script
from support.runtimes import on_runtimes

FOLDER = Path(__file__).parent


def passes(module, runtime, tmp_path):
    done = run_script(FOLDER / "runner.py", runtime, [module, tmp_path], [FOLDER, FOLDER.parent])
    assert done.returncode == 0, done.stdout[-400:] + done.stderr
    written = (FOLDER / f"{module}.py").read_text(encoding="utf-8").count("\ndef test_")
    assert len(done.stdout.split()) == written


@on_runtimes("micropython")
@pytest.mark.parametrize("module", ["test_results", "test_limits", "test_calibration"])
def test_the_lab_works_on_micropython(module, runtime, tmp_path):
    passes(module, runtime, tmp_path)


@pytest.mark.parametrize("module", ["test_results", "test_limits"])
def test_the_lab_works_in_the_boards_arithmetic(module, tmp_path):
    passes(module, "float32", tmp_path)

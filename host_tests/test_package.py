"""The wheel holds all that the demo needs, and the demo is right."""

import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def output(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_wheel_installed_outside_the_checkout_runs_the_demo(tmp_path):
    output(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    home = tmp_path / "env"
    venv.create(home)
    folders = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    python = Path(folders["scripts"]) / Path(sys.executable).name
    install = ("install", "--quiet", "--no-deps", "--no-index", "--no-compile", wheel)
    output(sys.executable, "-m", "pip", "--python", python, *install, cwd=tmp_path)
    # The dependencies are borrowed. Their folder's own .pth files, which lead to the checkout,
    # are not read.
    (Path(folders["purelib"]) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    search = output(python, "-c", "import sys; print(*sys.path, sep='\\n')", cwd=tmp_path)
    assert not {str(ROOT / "firmware"), str(ROOT / "tools")} & set(search.splitlines())

    shown = output(Path(folders["scripts"]) / "adiabat", "demo", cwd=tmp_path)
    assert "> report 2" in shown
    for row, true in (("Heat capacity", 10_250), ("Gross calorific value", 28_370)):
        figures = re.findall(rf"^{row} +([\d.]+) +([\d.]+) ", shown, re.MULTILINE)[-1]
        assert float(figures[1]) == true
        assert float(figures[0]) == pytest.approx(true, rel=0.001)

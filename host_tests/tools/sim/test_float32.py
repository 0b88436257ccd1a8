"""The float32 runtime really does binary32 arithmetic. NumPy gives the expected values."""

import numpy as np

from adiabat_tools.sim.runtimes import run_script
from support.puppet import Puppet

F = np.float32
CASES = {
    "0.1": F(0.1),
    "0.1 + 0.2": F(0.1) + F(0.2),
    "298.15 - 273.15": F(298.15) - F(273.15),
    "1.1 * 1.1": F(1.1) * F(1.1),
    "1 / 3": F(1) / F(3),
    "16777217 * 1.0": 16777216,
    "16777217 + 1.0": 16777216,  # rounding only the result would give 16777218
    "16777217 + 2": 16777219,
    "5.3 % 0.7": F(5.3) % F(0.7),
    "1.1 ** 7": F(float(F(1.1)) ** 7),
    "1e38 * 10": F("inf"),
    "float('0.1')": F(0.1),
    "next(map(float, ['0.1']))": F(0.1),
    "float(1700000001)": 1700000000,
    "isinstance(0.5, float)": 1,
    "round(2.78412, 2)": F(2.78),
    "math.sqrt(2)": np.sqrt(F(2)),
    "math.pi": F(np.pi),
    "math.modf(1.1)[0]": F(1.1) - F(1),
    "json.loads('[0.1]')[0]": F(0.1),
    "sum([0.1] * 1000)": np.add.accumulate(np.full(1000, 0.1, F))[-1],
    "Box().grow()": F(0.1) * F(3) + F(0.7),
    "len('%s' % 'ab' + 'c' * 2)": 4,
}
PREAMBLE = """
import json, math
class Box:
    def grow(self):
        self.cells = alias = [0.1]
        self.cells += [0.0]
        index = iter([0])
        self.cells[next(index)] *= 3
        self.total = alias[len(alias) - 2]
        self.total += 0.7
        return self.total
"""


def test_literals_operators_and_functions_all_round(tmp_path):
    script = tmp_path / "cases.py"
    script.write_text(PREAMBLE + "".join(f"print(+({case}))\n" for case in CASES))
    done = run_script(script, "float32")
    assert done.returncode == 0, done.stderr
    seen = dict(zip(CASES, map(float, done.stdout.split()), strict=True))
    assert seen == {case: float(value) for case, value in CASES.items()}


def test_the_firmwares_modules_round_and_the_standard_library_does_not(tmp_path):
    (tmp_path / "adiabat").mkdir()
    (tmp_path / "adiabat" / "__init__.py").write_text("THIRD = 1 / 3")
    script = tmp_path / "script.py"
    script.write_text(
        "import adiabat, statistics\nprint(adiabat.THIRD, statistics.fmean([0, 0, 1]))"
    )
    printed = {
        name: run_script(script, name, folders=[tmp_path]) for name in ("float32", "cpython")
    }
    assert printed["float32"].stdout == f"{float(F(1 / 3))} {1 / 3}\n"
    assert printed["cpython"].stdout == f"{1 / 3} {1 / 3}\n"


def test_the_cache_never_serves_old_or_damaged_code(tmp_path):
    script = tmp_path / "script.py"
    for value in "12":
        script.write_text(f"print({value})")
        assert run_script(script, "float32").stdout.strip() == value
    (cache,) = tmp_path.glob("__pycache__/*float32*")
    cache.write_bytes(cache.read_bytes()[:30])
    assert run_script(script, "float32").stdout == "2\n"


def test_the_simulated_world_keeps_its_double_precision():
    with Puppet(runtime="float32") as sim:
        water_c = sim.do("@load", "@wait 5", "@truth")["water_c"]
    assert water_c != float(F(water_c))

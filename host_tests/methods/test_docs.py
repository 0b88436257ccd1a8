import re
from pathlib import Path

import pytest

from adiabat import methods
from adiabat.methods.constants import defaults

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", methods.NAMES)
def test_a_standards_table_names_modules_and_tests_that_exist(name):
    page = (ROOT / f"docs/standards/{name}.md").read_text(encoding="utf-8")
    tests = "".join(p.read_text(encoding="utf-8") for p in ROOT.glob("host_tests/**/test_*.py"))
    named = re.findall(r"`(test_\w+)`", page)
    assert named and [test for test in named if f"def {test}(" not in tests] == []
    paths = re.findall(r"`(\w+/\w+\.py)`", page)
    assert [path for path in paths if not (ROOT / "firmware/adiabat" / path).exists()] == []


def test_the_table_of_constants_is_what_the_methods_use():
    page = (ROOT / "docs/calculations.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+)` \|((?: [\d.]+ \|){4})$", page, re.MULTILINE)
    assert len(rows) == 8
    for constant, cells in rows:
        used = [defaults(methods.load(name))[constant] for name in methods.NAMES]
        assert used == [float(cell) for cell in cells.split("|")[:4]], constant

"""What the flasher takes out of the firmware must never change what it does."""

import re

import pytest

from adiabat_tools.flash.lean import lean

MODULE = """
from absent import Hint
LIMIT = 3
class Counter:
    def __init__(self, start: Hint) -> None:
        self._count = start
    def _next(self):
        return f"{self._count + LIMIT}"
    def show(self):
        return self._next()
"""


def test_a_module_loses_its_own_names_and_still_works():
    text = lean({"a": MODULE})["a"]
    assert not re.search("absent|LIMIT|_count|_next", text)
    names = {}
    exec(text, names)
    assert names["Counter"](4).show() == "7"


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("LIMIT", "from a import LIMIT\nprint(LIMIT)"),
        ("LIMIT", "import a\na.LIMIT"),
        ("_count", "counter._count"),
        ("_count", "getattr(counter, '_count')"),
        ("_next", "class Mine(Counter):\n    def _next(self): pass"),
    ],
)
def test_a_name_that_another_module_could_use_is_kept_in_both(name, other):
    assert all(name in text for text in lean({"a": MODULE, "b": other}).values())

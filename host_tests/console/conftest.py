import sys
from unittest.mock import Mock

import pytest

from support.terminal import Terminal


@pytest.fixture(autouse=True)
def machine(monkeypatch):
    monkeypatch.setitem(sys.modules, "machine", Mock(unique_id=lambda: b"\xe6\x61\x04"))


@pytest.fixture
def text(tmp_path):
    return Terminal(tmp_path / "data")


@pytest.fixture
def program(text):
    """The same terminal, in JSON mode."""
    text.type("json on\n")
    return text

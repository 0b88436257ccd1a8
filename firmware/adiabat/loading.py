"""Rarely used code is loaded for the time that it is needed, to leave the heap free."""

import sys

from adiabat.hints import Any


class borrowed:
    """`with borrowed("adiabat.lab.report") as report:` imports a module, then lets it go.

    Whatever that import brought in with it goes too. Such modules must keep no state.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._brought: list[str] = []

    def __enter__(self) -> Any:
        if self._name not in sys.modules:
            before = list(sys.modules)
            __import__(self._name)
            self._brought = [n for n in sys.modules if n.startswith("adiabat.") and n not in before]
        return sys.modules[self._name]

    def __exit__(self, *error: object) -> None:
        if sys.implementation.name != "micropython":
            return  # a PC has memory to spare
        for name in self._brought:
            sys.modules.pop(name, None)
            package, _, leaf = name.rpartition(".")
            if hasattr(sys.modules.get(package), leaf):
                delattr(sys.modules[package], leaf)

"""Rarely used code is loaded for the time that it is needed, to leave the heap free."""

import sys

from adiabat.hints import Any, Job

# What a module imports that is not always loaded. Each of these gets a turn of its own.
_NEEDS = {
    "console.help": ("console.topics",),
    "console.verbs_run": ("console.dialogue",),
    "console.verbs_settings": ("setting_keys",),
    "instrument.conclusion": ("core.rise", "instrument.rises"),
    "instrument.probe_calibration": ("core.steinhart_hart",),
    "instrument.selftest": ("instrument.fault_texts",),
    "instrument.tuning": ("core.identify",),
    "lab.audit": ("lab.record",),
    "lab.basis": ("lab.series", "lab.doubts"),
    "lab.bombs": ("lab.record",),
    "lab.charge": ("lab.bombs",),
    "lab.duplicates": ("lab.record",),
    "lab.evaluation": ("lab.record",),
    "lab.figures": (
        "lab.record",
        "methods.thermochemistry",
        "methods.bases",
        "methods.uncertainty",
    ),
    "lab.findings": ("lab.evaluation",),
    "lab.keys": ("lab.record", "methods.constants", "methods.burn_keys"),
    "lab.overview": ("lab.series", "lab.doubts", "lab.marks"),
    "lab.report": ("methods.display", "lab.audit", "lab.report_working", "lab.report_bases"),
    "lab.series": ("methods.statistics", "methods.checks", "lab.bombs"),
    "lab.typed": ("lab.keys", "methods.inputs"),
    "lab.wording": ("methods.display", "instrument.notes", "lab.marks"),
    "setting_keys": ("methods.constants", "methods.options", "instrument.keys", "console.keys"),
}
_loans: dict[str, int] = {}  # how many hold each borrowed module, so that jobs share one copy


class borrowed:
    """`with borrowed("lab.report") as report:` imports a module, then lets it go.

    Whatever that import brought in with it goes too. Such modules must keep no state.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._held: list[str] = []

    def hold(self, name: str) -> Any:
        path, modules = "adiabat." + name, sys.modules
        if path not in modules:
            before = list(modules)
            __import__(path)
            alone = len(modules) == len(before) + 1
            brought = [path] if alone else list(set(modules) - set(before))
        else:
            brought = [path] if path in _loans else []
        for other in brought:
            if other.startswith("adiabat.") and other not in self._held:
                self._held.append(other)
                _loans[other] = _loans.get(other, 0) + 1
        return modules[path]

    def __enter__(self) -> Any:
        return self.hold(self._name)

    def __exit__(self, *error: object) -> None:
        while self._held:
            path = self._held.pop()
            _loans[path] -= 1
            if _loans[path]:
                continue
            del _loans[path]
            if sys.implementation.name == "micropython":  # a PC has memory to spare
                sys.modules.pop(path, None)
                package, _, leaf = path.rpartition(".")
                if hasattr(sys.modules.get(package), leaf):
                    delattr(sys.modules[package], leaf)


def borrow(name: str) -> Job:
    """`with (yield from borrow("lab.report")) as report:` loads one module in each turn."""
    loan = borrowed(name)
    try:
        yield from _load(loan, name)
        yield
    except BaseException:
        loan.__exit__()
        raise
    return loan


def _load(loan: borrowed, name: str) -> Job:
    for needed in _NEEDS.get(name, ()):
        yield from _load(loan, needed)
    if "adiabat." + name not in sys.modules:
        yield
    loan.hold(name)

"""The lab's code does not fit a board's heap all at once, so each job borrows it in phases.

`call("basis", "take", ...)` loads `adiabat.lab.basis` after what it imports, one module for each
turn of the loop, runs its job `take`, and lets them all go.
"""

from adiabat.hints import Any, Job
from adiabat.loading import borrowed

_SERIES = ("lab.record", "methods.statistics", "methods.checks", "lab.bombs", "lab.series")
_NEEDS = {
    "keys": ("lab.record", "methods.constants", "methods.inputs"),
    "figures": ("methods.thermochemistry", "methods.bases", "methods.uncertainty"),
    "wording": ("methods.display", "instrument.notes", "lab.marks"),
    "series": _SERIES,
    "basis": _SERIES + ("lab.doubts",),
    "overview": _SERIES + ("lab.doubts", "lab.marks"),
    "report": ("lab.record", "methods.display", "lab.audit"),
}


class _Phase:
    def __init__(self) -> None:
        self.loans: list[borrowed] = []
        self.module: Any = None

    def __enter__(self) -> Any:
        return self.module

    def __exit__(self, *error: object) -> None:
        for loan in self.loans:
            loan.__exit__()
        self.module = None


def use(name: str) -> Job:
    phase = _Phase()
    try:
        for needed in _NEEDS.get(name, ("lab.record",)) + ("lab." + name,):
            yield
            phase.loans.append(borrowed("adiabat." + needed))
            phase.module = phase.loans[-1].__enter__()
    except BaseException:
        phase.__exit__()
        raise
    return phase


def call(name: str, function: str, *arguments: Any) -> Job:
    """Run one job of a module of the lab, as a phase. Nothing then refers to the module."""
    with (yield from use(name)) as module:
        return (yield from getattr(module, function)(*arguments))

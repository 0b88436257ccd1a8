"""The lab's code does not fit a board's heap all at once, so each job borrows it in phases."""

from adiabat.hints import Any, Job
from adiabat.loading import borrow


def call(name: str, function: str, *arguments: Any) -> Job:
    """Run one job of a module of the lab, as a phase. Nothing then refers to the module."""
    with (yield from borrow("lab." + name)) as module:
        result = yield from getattr(module, function)(*arguments)
    yield
    return result

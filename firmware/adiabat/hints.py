"""Names for annotations, which MicroPython has no `typing` to supply, and the job convention.

A job is a generator that yields None whenever the loop may have a turn, and returns its result.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any, TypeAlias

    Job: TypeAlias = Generator[Any, Any, Any]
    Fields: TypeAlias = dict[str, Any]
else:
    Any = Job = Fields = object


def finished(job: Job) -> Any:
    """Run a job to its end, where there is no loop to keep going."""
    try:
        while True:
            next(job)
    except StopIteration as end:
        return end.value

"""Comparing and joining two versions of a record file, record by record."""

from collections import Counter

from adiabat.records import codec
from adiabat.records.files import owner

Lines = list[bytes]


def lines_of(data: bytes) -> Lines:
    return [line for line in data.split(b"\n") if line]


def joined(lines: Lines) -> bytes:
    return b"".join(b"\n" + line + b"\n" for line in lines)


def is_intact(line: bytes) -> bool:
    return codec.intact(codec.unescape(line))


def is_whole(data: bytes) -> bool:
    return all(map(is_intact, lines_of(data)))


def by_run(name: str, data: bytes) -> dict[int, Lines]:
    """The lines of each run. What belongs to no run is under 0, as is all of another file."""
    groups: dict[int, Lines] = {}
    first = int(name.removeprefix("runs/")) if name.startswith("runs/") else None
    for line in lines_of(data):
        run = None if first is None else owner(codec.unescape(line), first)
        groups.setdefault(run or 0, []).append(line)
    return groups


def beyond(lines: Lines, others: Lines) -> Lines:
    """The intact lines that `others` lacks. The same entry made twice counts twice."""
    left = Counter(others)
    left.subtract(lines)
    extra = []
    for line in reversed(lines):
        if left[line] < 0 and is_intact(line):
            left[line] += 1
            extra.append(line)
    return extra[::-1]


def has_more(name: str, data: bytes, other: bytes) -> bool:
    """Whether `data` holds anything that can be read and that `other` lacks."""
    extra = beyond(lines_of(data), lines_of(other))
    if name.startswith("doc-"):  # a document is there twice, and once is enough
        return not set(extra) <= set(lines_of(other))
    return bool(extra)


def merge(name: str, copy: bytes, board: bytes) -> bytes | None:
    """The board's file, with what only the copy still has. None if they tell different stories."""
    if name == "head" or name.startswith("doc-"):
        good = [line for line in lines_of(board) if is_intact(line)]
        return joined(good[:1] * 2) or copy or board
    if not has_more(name, copy, board):
        return board
    damaged = not is_whole(board)
    if name.startswith("traces/"):
        return copy if damaged else None
    ours, theirs = by_run(name, copy), by_run(name, board)
    lines: Lines = []
    for run in sorted(ours | theirs):  # a reader needs the runs to start in order
        kept, now = ours.get(run, []), theirs.get(run, [])
        if not beyond(kept, now):
            lines += now or kept
        elif (new := beyond(now, kept)) and not damaged:
            return None
        else:
            lines += kept + new
    return joined(lines)

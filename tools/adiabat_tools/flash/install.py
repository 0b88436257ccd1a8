"""Bring a board's files into line with this firmware. Its records are never opened."""

import contextlib
from collections.abc import Callable, Iterable
from pathlib import PurePosixPath

from adiabat.errors import Refused
from adiabat.hints import Fields
from adiabat_tools.flash import image
from adiabat_tools.flash.maintenance import MARKER, Maintenance
from adiabat_tools.flash.repl import PARTIAL, Repl, digest

OLDEST_MICROPYTHON = (1, 25)
SPARE_BLOCKS = 8  # the copy of the file being replaced, and littlefs's own bookkeeping
_OWN_FILES = ("main.py", "boot.py", "board.py", "board.mpy")

Progress = Callable[[list[str]], Iterable[str]]


def flash(port: str, board: str | None = None, progress: Progress = iter) -> Fields:
    """Returns the restarted instrument's status, with `micropython`, `copied` and `removed`."""
    maintenance = Maintenance(port)
    files = image.compiled(image.firmware_sources())  # before the instrument is disturbed
    with contextlib.closing(maintenance.enter()) as repl:
        try:
            micropython = _check_micropython(repl, files["adiabat/__init__.mpy"])
            board = board or _choose_board(repl)
            files |= image.compiled(image.board_sources(board))
            present = _survey(repl)
            _check_room(repl, files, present)
        except Refused:
            if maintenance.was_running:  # nothing has changed, so it goes back to work
                maintenance.leave(repl)
            raise
        copied, removed = _update(repl, files, present, progress)
        status = maintenance.leave(repl)
    return status | {"micropython": micropython, "copied": copied, "removed": removed}


def _check_micropython(repl: Repl, sample_mpy: bytes) -> str:
    version = repl.value("sys.implementation.version[:3]")
    shown = ".".join(map(str, version))
    if version[:2] < OLDEST_MICROPYTHON:
        oldest = ".".join(map(str, OLDEST_MICROPYTHON))
        raise Refused(
            "micropython",
            f"The board has MicroPython {shown}, and Adiabat needs {oldest} or later."
            " Install a newer UF2 file from micropython.org/download, then flash again.",
        )
    loads, made = repl.value("sys.implementation._mpy & 0xFF"), sample_mpy[1]
    if loads != made:
        raise Refused(
            "micropython",
            f"MicroPython {shown} loads .mpy format {loads}, but this mpy-cross makes format"
            f" {made}. Install the one that matches: pip install 'mpy-cross=={shown}.*'",
        )
    return shown


def _choose_board(repl: Repl) -> str:
    """An update keeps the installed definition, since the wiring is known to follow it."""
    installed = repl.run("try:\n import board\n print(board.NAME)\nexcept Exception:\n pass")
    installed = installed.strip()
    if installed in image.board_names():
        return installed
    machine = repl.value("sys.implementation._machine")
    matching = image.boards_for(machine)
    if installed or len(matching) != 1:
        seen = f"has the unknown definition {installed!r}" if installed else f"is a {machine}"
        raise Refused(
            "board",
            f"The board {seen}, so its wiring is not certain."
            f" Say which it follows with --board: {', '.join(image.board_names())}.",
        )
    return matching[0]


def _survey(repl: Repl) -> dict[str, str | None]:
    """What the board has in the firmware's places."""
    places = {"adiabat", *_OWN_FILES, PARTIAL}
    present: dict[str, str | None] = {}
    for name in repl.value("os.listdir()"):
        if name in places or name in image.board_names():
            present |= repl.tree(name)
    return present


def _check_room(repl: Repl, files: dict[str, bytes], present: dict[str, str | None]) -> None:
    block_bytes, _, _, free = repl.value("os.statvfs('/')[:4]")
    old = [path for path, content in present.items() if content]
    old_sizes = [repl.value(f"os.stat({path!r})[6]") for path in old]

    def blocks(sizes: Iterable[int]) -> int:
        """littlefs keeps a file of up to an eighth of a block in its folder's own blocks."""
        return sum(-(-size // block_bytes) for size in sizes if size > block_bytes // 8)

    new_folders = _folders(files) - present.keys()
    needed = blocks(map(len, files.values())) - blocks(old_sizes) + 2 * len(new_folders)
    if needed + SPARE_BLOCKS > free:
        raise Refused(
            "flash-full",
            f"The update needs {needed + SPARE_BLOCKS} free blocks of flash, and the board has"
            f" {free}. Nothing was changed. Copy the records with `adiabat pull`, and clear them.",
        )


def _folders(files: dict[str, bytes]) -> set[str]:
    return {str(folder) for path in files for folder in PurePosixPath(path).parents} - {"."}


def _update(
    repl: Repl, files: dict[str, bytes], present: dict[str, str | None], progress: Progress
) -> tuple[int, int]:
    """Returns how many files were copied and removed. Safe to cut short at any point."""
    if "adiabat" not in present and MARKER not in repl.value("os.listdir()"):
        for name in sorted(present.keys() & set(_OWN_FILES)):  # another project's
            repl.run(f"os.rename({name!r}, {name + '.old'!r})")
            del present[name]
    repl.run(f"open({MARKER!r}, 'w').close()")
    folders = _folders(files)
    stale = sorted(present.keys() - files.keys() - folders, reverse=True)  # contents first
    for path in stale:
        repl.run(f"os.{'remove' if present[path] else 'rmdir'}({path!r})")
    for folder in sorted(folders - present.keys()):
        repl.run(f"os.mkdir({folder!r})")
    changed = [path for path, data in files.items() if present.get(path) != digest(data)]
    for path in progress(changed):
        repl.write(path, files[path])
    return len(changed), len(stale)

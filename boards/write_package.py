"""Writes the lists of files that `mip` installs: `make package`."""

import json
import os
from pathlib import Path

from adiabat import VERSION
from adiabat_tools.flash.image import board_names, board_sources, firmware_sources
from adiabat_tools.paths import BOARDS

DEFAULT_BOARD = "pico"


def packages() -> dict[Path, str]:
    """The firmware with the default board, and each other board to be installed over that."""
    contents = {BOARDS.parent: firmware_sources() | board_sources(DEFAULT_BOARD)}
    for name in board_names():
        if name != DEFAULT_BOARD:
            contents[BOARDS / name] = board_sources(name)
    return {folder / "package.json": _text(folder, files) for folder, files in contents.items()}


def _text(folder: Path, files: dict[str, Path]) -> str:
    # Relative addresses work from a clone and from wherever the project is hosted.
    urls = [[name, Path(os.path.relpath(path, folder)).as_posix()] for name, path in files.items()]
    rows = ",\n".join(f"    {json.dumps(url)}" for url in urls)
    return f'{{\n  "version": "{VERSION}",\n  "urls": [\n{rows}\n  ]\n}}\n'


if __name__ == "__main__":
    for path, text in packages().items():
        path.write_text(text)

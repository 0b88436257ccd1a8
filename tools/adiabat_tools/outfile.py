"""Writing a file that the user asked for, without ever spoiling the one that was there."""

import os
import re
import secrets
import shutil
import zlib
from pathlib import Path

from adiabat.errors import Refused

MAX_NAME = 40  # characters, so that even four-byte ones fit a file system's 255 bytes


def write_whole(path: Path, data: bytes) -> None:
    """After this, or after any failure, the path holds either all the old data or all the new."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a device or a pipe, which must not be replaced
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        advice = "Choose another name, or close the program that has it open."
        raise Refused("file", f"Cannot write {path}: {error.strerror}. {advice}") from None


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".adiabat-{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def name_part(text: str) -> str:
    """A user's text as part of a file name. Texts that differ get parts that differ."""
    part = re.sub(r"[^\w-]+", "_", text)[:MAX_NAME]
    return part if part == text else f"{part}-{zlib.crc32(text.encode(errors='replace')):08x}"

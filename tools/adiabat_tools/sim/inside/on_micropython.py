"""How the firmware is given its modules and its flash on MicroPython's Unix port."""

import builtins
import io
import sys

from .flash import PAGE_BYTES, BlockDevice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Imported by name, because a PC's type checker knows none of them as MicroPython has them.
_vfs, _sys = __import__("vfs"), __import__("sys")
_execfile = __import__("builtins").execfile


class Runtime:
    micropython = __import__("micropython")

    def find_firmware_in(self, folders: list[str]) -> None:
        sys.path.clear()
        sys.path.extend(folders)

    def mount(self, device: BlockDevice) -> "Any":
        """As the stock image does, which formats the flash if it cannot be mounted."""
        try:
            return _vfs.VfsLfs2(device, progsize=PAGE_BYTES)
        except OSError:
            _vfs.VfsLfs2.mkfs(device, progsize=PAGE_BYTES)
            return _vfs.VfsLfs2(device, progsize=PAGE_BYTES)

    def supply(self, modules: "dict[str, Any]", functions: "dict[str, Any]") -> None:
        sys.modules.update(modules)
        for name, function in functions.items():
            setattr(builtins, name, function)

    def execute(self, path: str, names: "dict[str, Any]") -> None:
        _execfile(path, names)

    def describe(self, error: BaseException) -> str:
        text = io.StringIO()
        _sys.print_exception(error, text)
        return text.getvalue()

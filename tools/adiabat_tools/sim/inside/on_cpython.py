"""How the firmware is given its modules and its flash on CPython.

Firmware modules get builtins of their own, so the standard library keeps the real `os`, `time`
and `open`.
"""

import builtins
import gc
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType, SimpleNamespace
from typing import Any

from .flash import BlockDevice

_OURS = ("adiabat", "board", "portable")
_NOMINAL_HEAP_BYTES = 120_000  # CPython's own figures would mean nothing


class Runtime:
    micropython = SimpleNamespace(
        const=lambda value: value, heap_lock=lambda: None, heap_unlock=lambda: 0
    )

    def __init__(self) -> None:
        self.builtins: dict[str, Any] = {**vars(builtins), "__import__": self._import}
        self.modules: dict[str, Any] = {
            "micropython": self.micropython,
            "gc": SimpleNamespace(
                collect=lambda: None,  # CPython frees by counting, and a collection is slow
                threshold=lambda amount=None: None,
                enable=gc.enable,
                disable=gc.disable,
                mem_free=lambda: _NOMINAL_HEAP_BYTES,
                mem_alloc=lambda: _NOMINAL_HEAP_BYTES,
            ),
        }
        self._folders: list[str] = []

    def find_firmware_in(self, folders: list[str]) -> None:
        self._folders = folders
        sys.path.extend(folders)
        sys.meta_path.insert(0, self)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] not in _OURS:
            return None
        spec = PathFinder.find_spec(name, path or self._folders)
        if spec and spec.origin:
            spec.loader = _Loader(name, spec.origin, self)
        return spec

    def _import(self, name: str, *details: Any, **named: Any) -> Any:
        relative = len(details) > 3 and details[3]
        if name in self.modules and not relative:
            return self.modules[name]
        return __import__(name, *details, **named)

    def mount(self, device: BlockDevice) -> Any:
        from .volume import Volume  # plain scripts do without littlefs, which is slow to import

        return Volume(device)

    def supply(self, modules: dict[str, Any], functions: dict[str, Any]) -> None:
        self.modules.update(modules)
        self.builtins.update(functions)

    def compile(self, path: str) -> CodeType:
        code = SourceFileLoader("firmware", path).get_code("firmware")
        assert code is not None
        return code

    def execute(self, path: str, names: dict[str, Any]) -> None:
        names["__builtins__"] = self.builtins
        exec(self.compile(path), names)

    def describe(self, error: BaseException) -> str:
        import traceback

        return "".join(traceback.format_exception(error))


class _Loader(SourceFileLoader):
    def __init__(self, name: str, path: str, runtime: Runtime) -> None:
        super().__init__(name, path)
        self._runtime = runtime

    def exec_module(self, module: ModuleType) -> None:
        self._runtime.execute(self.path, vars(module))

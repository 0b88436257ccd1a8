"""CPython with the board's arithmetic: each float operation of the firmware rounds to binary32.

Operands are rounded too, as MicroPython converts an integer before it works with it. Rounding
the double-precision result gives exactly the binary32 result for + - * / and sqrt.
"""

import ast
import contextlib
import json
import marshal
import math
import operator
import os
from array import array
from collections.abc import Callable, Iterable
from importlib.util import cache_from_source, source_hash
from types import CodeType, SimpleNamespace
from typing import Any

from . import on_cpython

_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
}
_PREFIX = "_binary32_"
_cell = array("f", [0, 0])


def single(value: Any) -> Any:
    if value.__class__ is not float:
        return value
    _cell[0] = value
    return _cell[0]


def _operation(apply: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def rounded(left: Any, right: Any, cell: Any = _cell) -> Any:
        result = apply(left, right)
        if result.__class__ is not float:
            return result
        cell[0] = left
        cell[1] = right
        cell[0] = apply(cell[0], cell[1])
        return cell[0]

    return rounded


def _throughout(value: Any, change: Callable[[float], float]) -> Any:
    if isinstance(value, dict):
        return {key: _throughout(item, change) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_throughout(item, change) for item in value)
    return change(value) if isinstance(value, float) else value


def _function(apply: Callable[..., Any]) -> Callable[..., Any]:
    def rounded(*arguments: Any, **named: Any) -> Any:
        result = apply(*arguments, **named)
        return single(result) if result.__class__ is float else _throughout(result, single)

    return rounded


_add = _operation(operator.add)


def _sum(values: Iterable[Any], total: Any = 0) -> Any:
    for value in values:
        total = _add(total, value)
    return total


def _dumps(value: Any, **options: Any) -> str:
    """The board prints seven digits."""
    return json.dumps(_throughout(value, lambda number: float(f"{number:.7g}")), **options)


def _call(name: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.Name(_PREFIX + name, ast.Load()), list(arguments), [])


class _Rounding(ast.NodeTransformer):
    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        node.value = single(node.value)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        name = _OPERATORS.get(type(node.op))
        return ast.copy_location(_call(name, node.left, node.right), node) if name else node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """`float` must stay a type for isinstance, so its calls are wrapped, also within map."""
        self.generic_visit(node)
        match node:
            case ast.Call(func=ast.Name("float") as name):
                name.id = _PREFIX + "float"
            case ast.Call(func=ast.Name("map"), args=[ast.Name("float") as name, *_]):
                name.id = _PREFIX + "float"
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> Any:
        """`a[i] += x` becomes an assignment that still evaluates `a` and `i` only once."""
        self.generic_visit(node)
        name, target = _OPERATORS.get(type(node.op)), node.target
        if name is None or isinstance(getattr(target, "slice", None), ast.Slice):
            return node
        steps = []
        for field in ("value", "slice"):
            if hasattr(target, field):
                held = _PREFIX + field
                steps.append(ast.Assign([ast.Name(held, ast.Store())], getattr(target, field)))
                setattr(target, field, ast.Name(held, ast.Load()))
        fields: dict[str, Any] = {**dict(ast.iter_fields(target)), "ctx": ast.Load()}
        steps.append(ast.Assign([target], _call("i" + name, type(target)(**fields), node.value)))
        return [ast.copy_location(step, node) for step in steps]


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


class Runtime(on_cpython.Runtime):
    def __init__(self) -> None:
        super().__init__()
        self._own_source = _read(__file__)
        for name in _OPERATORS.values():
            for form in (name, "i" + name):
                self.builtins[_PREFIX + form] = _operation(getattr(operator, form))
        self.builtins[_PREFIX + "float"] = _function(float)
        self.builtins.update(
            sum=_sum, round=_function(round), pow=_function(pow), divmod=_function(divmod)
        )
        members = {name: value for name, value in vars(math).items() if name[0] != "_"}
        self.modules["math"] = SimpleNamespace(
            **{name: _function(v) if callable(v) else single(v) for name, v in members.items()}
        )
        self.modules["json"] = SimpleNamespace(dumps=_dumps, loads=_function(json.loads))

    def compile(self, path: str) -> CodeType:
        """Cached beside ordinary bytecode, under a hash of the source and of this file."""
        source = _read(path)
        key = source_hash(self._own_source + os.fsencode(path) + source)
        cache = cache_from_source(path, optimization="float32")
        with contextlib.suppress(OSError, EOFError, ValueError):
            stored = _read(cache)
            if stored.startswith(key):
                return marshal.loads(stored[len(key) :])
        tree = ast.fix_missing_locations(_Rounding().visit(ast.parse(source, path)))
        code = compile(tree, path, "exec", dont_inherit=True)
        with contextlib.suppress(OSError):  # an installation may be read-only
            os.makedirs(os.path.dirname(cache), exist_ok=True)
            with open(f"{cache}.{os.getpid()}", "wb") as file:
                file.write(key + marshal.dumps(code))
            os.replace(file.name, cache)
        return code

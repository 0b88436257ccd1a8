"""Takes out of a module, before it is compiled, what would only fill a board's heap.

MicroPython keeps every name that it has ever loaded, and looks each new one up among them all.
So the names that only one module knows are replaced by a few that all have in common.
"""

import ast
import re
from collections.abc import Iterator

_PRIVATE = re.compile(r"_[A-Za-z]\w*")
# The field in which each kind of node holds a name.
_NAME_FIELDS = {
    ast.Name: "id",
    ast.Attribute: "attr",
    ast.FunctionDef: "name",
    ast.ClassDef: "name",
    ast.arg: "arg",
    ast.keyword: "arg",
}


def lean(sources: dict[str, str]) -> dict[str, str]:
    """The modules of one package, which must be all that use each other's private names."""
    trees = {name: ast.parse(text, name) for name, text in sources.items()}
    shared = {name for tree in trees.values() for name in _reachable_from_outside(tree)}
    for tree in trees.values():
        _drop_annotations(tree)
        _drop_unused_imports(tree)
        _number_private_names(tree, shared)
    return {name: ast.unparse(tree) for name, tree in trees.items()}


def _named(tree: ast.AST) -> Iterator[tuple[ast.AST, str, str]]:
    for node in ast.walk(tree):
        field = _NAME_FIELDS.get(type(node))
        if field and getattr(node, field):
            yield node, field, getattr(node, field)


def _reachable_from_outside(tree: ast.Module) -> Iterator[str]:
    """Names that this module might use, or override, in another."""
    own = {node.name for node in tree.body if isinstance(node, ast.ClassDef)} | {"Exception"}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        elif isinstance(node, ast.alias):
            yield from (node.name, node.asname or "")
        elif isinstance(node, (ast.Global, ast.Nonlocal)):
            yield from node.names
        elif isinstance(node, ast.keyword):
            yield node.arg or ""
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
            yield node.attr
        elif isinstance(node, ast.ClassDef) and {ast.unparse(b) for b in node.bases} - own:
            yield from (name for _, _, name in _named(node))


def _drop_annotations(tree: ast.Module) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.FunctionDef):
            node.returns = None
        elif isinstance(node, ast.AnnAssign):
            node.annotation = ast.Constant(None)


def _drop_unused_imports(tree: ast.Module) -> None:
    """Those that only annotations used. The linter has refused any others."""
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)} | {"*"}
    for statement in list(tree.body):
        if isinstance(statement, ast.ImportFrom):
            statement.names = [a for a in statement.names if (a.asname or a.name) in used]
            if not statement.names:
                tree.body.remove(statement)


def _number_private_names(tree: ast.Module, shared: set[str]) -> None:
    """These, and constants that no other module names, become `_0`, `_1` and so on."""
    constants = {
        target.id
        for statement in tree.body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
        if isinstance(target, ast.Name) and target.id.isupper()
    }
    numbers: dict[str, str] = {}
    for node, field, name in _named(tree):
        if (name in constants or _PRIVATE.fullmatch(name)) and name not in shared:
            setattr(node, field, numbers.setdefault(name, f"_{len(numbers)}"))

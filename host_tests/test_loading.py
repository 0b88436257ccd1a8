"""Borrowed code: one module a turn, one copy however many hold it, and none left behind."""

import ast
import re
import shutil

from adiabat import loading
from adiabat.console.verbs import VERBS
from adiabat_tools import paths
from adiabat_tools.flash import image
from adiabat_tools.flash.lean import lean
from adiabat_tools.sim.runtimes import run_script
from adiabat_tools.sim.session import Session
from support.runtimes import needs_micropython

SOURCES = lean(
    {
        name[len("adiabat/") : -len(".py")].replace("/", "."): path.read_text("utf-8")
        for name, path in image.firmware_sources().items()
        if "/" in name
    }
)

SHARING = """
import sys
from adiabat.hints import finished
from adiabat.loading import borrow
first, second = finished(borrow("lab.audit")), finished(borrow("lab.bombs"))
record = sys.modules["adiabat.lab.record"]
first.__exit__()
assert "adiabat.lab.audit" not in sys.modules and sys.modules["adiabat.lab.record"] is record
second.__exit__()
dropped = borrow("lab.report")
for _ in range(3):
    next(dropped)
dropped.close()
print([name for name in sys.modules if name.startswith("adiabat.lab.")])
"""


def imports_of(name):
    found = set()
    for statement in ast.parse(SOURCES[name]).body:
        if isinstance(statement, ast.ImportFrom):
            found |= {statement.module} | {f"{statement.module}.{a.name}" for a in statement.names}
    return {path.removeprefix("adiabat.") for path in found} & SOURCES.keys()


def with_imports(name):
    return {name}.union(*map(with_imports, imports_of(name)))


def in_order(name):
    return [m for needed in loading._NEEDS.get(name, ()) for m in in_order(needed)] + [name]


def test_each_turn_loads_one_module():
    text = "\n".join(SOURCES.values())
    borrowed = set(re.findall(r"borrow\(['\"]([\w.]+\w)['\"]", text))
    borrowed |= {"console." + name for name in VERBS.values()}
    phases = re.findall(r"(?:call|self\._\d+)\('(\w+)', '", text)
    borrowed |= {"lab." + name for name in phases} & SOURCES.keys()
    assert len(borrowed) > 20
    for root in borrowed | {"instrument.tuning", "instrument.matching"}:
        loaded = with_imports("app")
        for name in in_order(root):
            assert imports_of(name) <= loaded, f"add these to _NEEDS in loading.py, for {root}"
            loaded.add(name)


@needs_micropython
def test_jobs_share_a_module_and_the_last_lets_it_go(tmp_path):
    (tmp_path / "sharing.py").write_text(SHARING)
    done = run_script(tmp_path / "sharing.py", "micropython")
    assert done.stdout.strip() == "[]", done.stdout + done.stderr


def test_a_fault_is_latched_even_with_no_memory_for_its_words(tmp_path):
    firmware = shutil.copytree(paths.SCRIPTS, tmp_path / "firmware")
    (firmware / "adiabat/instrument/fault_texts.py").write_text("raise MemoryError")
    with Session(firmware=firmware) as session:
        for line in ("@wait 2", "@fault firmware-exception", "@wait 10"):
            session.bench(line)
        assert session.ask("status")["fault"] == "software"

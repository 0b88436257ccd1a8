"""Boots the firmware on the simulated board, and again after every reset."""

import gc
import json
import sys
from binascii import unhexlify

from . import NEVER_US, machine, standins
from .chip import POWER_ON, Halted
from .flash import BlockDevice
from .orders import Dismissed, Orders
from .world import World

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_RESET_US = 200_000  # until boot.py runs
_POWER_CUT_US = 1_000_000


def _boot(orders: Orders, runtime: "Any", plan: "dict[str, Any]") -> None:
    """Returns when the chip has been reset."""
    chip = orders.chip
    chip.start()
    orders.stopped = False
    try:
        volume = runtime.mount(BlockDevice(orders.flash, chip))
        system = standins.sys_module(chip, runtime.describe)
        modules: dict[str, Any] = {
            "machine": machine,
            "micropython": standins.micropython_module(chip, runtime.micropython),
            "os": standins.os_module(volume),
            "select": standins.select_module(chip),
            "sys": system,
            "time": standins.time_module(chip, plan["wrap_after_s"]),
        }
        if orders.reflashed and "maintenance" in modules["os"].listdir():
            volume.remove("maintenance")
        orders.reflashed = False
        builtins = {
            "open": lambda path, mode="r", **_: volume.open(path, mode),
            "print": standins.print_function(system.stdout),
        }
        runtime.supply(modules, builtins)
        chip.main["__name__"] = "__main__"
        for script in plan["scripts"]:
            runtime.execute(script, chip.main)
    except (Halted, Dismissed, SystemExit):
        pass
    except BaseException as error:
        if chip.running:
            orders.tell(crash=runtime.describe(error))
    orders.stopped = True
    while chip.running:  # where a board would sit at its REPL, with the pins as they are
        chip.usb.reset()
        try:
            chip.sleep(NEVER_US, True, True)
        except (Halted, Dismissed, KeyboardInterrupt):
            pass
    orders.stopped = False


def _forget_firmware(orders: Orders) -> None:
    orders.chip.main = {}
    for name in list(sys.modules):
        if name.split(".")[0] in ("adiabat", "board"):
            del sys.modules[name]
    gc.collect()  # now, while whatever the firmware's finalisers try has no effect


def serve(runtime: "Any") -> None:
    plan = json.loads(sys.stdin.buffer.readline())
    orders = Orders(World(plan["rig"], plan["board"], plan["seeds"]), plan["image"])
    chip = orders.chip
    machine.attach(chip, unhexlify(plan["identity"]))
    runtime.find_firmware_in(plan["path"])
    orders.heap_before_boot = (orders.heap() or {}).get("live_bytes", 0)
    try:
        chip.stay_dark(_RESET_US)
        while True:
            _boot(orders, runtime, plan)
            if orders.dismissed:
                return
            _forget_firmware(orders)
            orders.tell(restart=True)
            chip.stay_dark(_POWER_CUT_US if chip.cause == POWER_ON else _RESET_US)
    except Dismissed:
        pass


def run_script(runtime: "Any") -> None:
    """Run a plain script with no board. Arguments: the path, as JSON; the script; its own."""
    runtime.find_firmware_in(json.loads(sys.argv[1]))
    sys.argv.pop(0)
    sys.argv.pop(0)
    runtime.execute(sys.argv[0], {"__name__": "__main__", "__file__": sys.argv[0]})

"""`adiabat flash`: install or update the firmware on a board."""

import argparse
from collections.abc import Iterable

from rich.progress import track

from adiabat.errors import Refused
from adiabat_tools.flash.image import board_names
from adiabat_tools.flash.install import flash
from adiabat_tools.link import add_port_option, find_port
from adiabat_tools.text import printable


def configure(parser: argparse.ArgumentParser) -> None:
    add_port_option(parser)
    parser.add_argument(
        "--board",
        choices=board_names(),
        help="the wiring to use (default: the one installed, or the one for this chip)",
    )


def run(args: argparse.Namespace) -> int:
    port = _board_port(args.port)
    print(f"Looking for the board on {printable(port)}. A new one takes 10 s.", flush=True)
    done = flash(port, args.board, _copying)
    print(f"Copied and verified {done['copied']} files, and removed {done['removed']} old ones.")
    print(
        printable(
            f"Adiabat {done['version']} is running on this {done['board']}, under MicroPython"
            f" {done['micropython']}. Records are kept. Next: adiabat monitor"
        )
    )
    return 0


def _board_port(given: str | None) -> str:
    try:
        return find_port(given)
    except Refused as refusal:
        if refusal.code != "no-port":
            raise
        raise Refused(
            "no-port",
            "No board found. Plug it in with a USB data cable, or name its port with --port."
            " A new Pico needs MicroPython first: plug it in with BOOTSEL held, and copy the UF2"
            " file from micropython.org/download to the drive that appears.",
        ) from None


def _copying(paths: list[str]) -> Iterable[str]:
    return track(paths, description="Copying") if paths else ()

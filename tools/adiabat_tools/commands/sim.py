"""`adiabat sim`: the firmware on a simulated calorimeter."""

import argparse
import os
import signal
import sys

from adiabat.errors import Refused
from adiabat_tools.sim import rig, runtimes, script
from adiabat_tools.sim.process import Setup

FASTEST = 10_000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Lines on standard input go to the console. One that starts with @ is an action at the"
        " bench: @load, @fire, @wait STATE|SECONDS, @probes together|apart, @fault NAME, @clear,"
        " @power-cut, @truth and more."
    )
    parser.add_argument(
        "--rig",
        default=rig.REFERENCE,
        metavar="NAME|FILE",
        help=f"{', '.join(rig.names())}, or a TOML file (default: %(default)s)",
    )
    parser.add_argument(
        "--seed", type=int, default=1, metavar="N", help="picks the noise (default: 1)"
    )
    parser.add_argument("--state", metavar="DIR", help="keep the board's flash in this folder")
    parser.add_argument(
        "--runtime",
        choices=runtimes.NAMES,
        help=f"what runs the firmware (default: {runtimes.available()[0]})",
    )
    parser.add_argument("--pty", action="store_true", help="serve a serial port; print its path")
    parser.add_argument(
        "--speed",
        type=float,
        default=1.0,
        metavar="N",
        help="with --pty or on a terminal, simulated seconds to each real one (default: 1)",
    )


def run(args: argparse.Namespace) -> int:
    if not 0 < args.speed <= FASTEST:
        raise Refused("speed", f"--speed is {args.speed}. Give more than 0 and up to {FASTEST}.")
    if args.pty and os.name != "posix":
        raise Refused("pty", "--pty needs Linux or macOS. Give the lines on standard input.")
    setup = Setup(args.rig, args.seed, args.runtime, args.state)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0 if args.pty else 143))  # so as to tidy up
    if args.pty or (os.name == "posix" and os.isatty(0) and os.isatty(1)):
        from adiabat_tools.sim import live  # needs termios

        (live.on_pty if args.pty else live.on_terminal)(setup, args.speed)
    else:
        script.run(setup, lambda: os.read(0, 1 << 16), _write)
    return 0


def _write(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()

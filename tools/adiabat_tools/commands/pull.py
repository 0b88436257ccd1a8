"""`adiabat pull`: bring a copy of the records up to date, and perhaps clear the board."""

import argparse
from pathlib import Path

from adiabat_tools.backup import pull
from adiabat_tools.backup.clearing import clear, runs_in
from adiabat_tools.backup.display import progress_bar
from adiabat_tools.link import Link, add_port_option, find_port
from adiabat_tools.outfile import name_part
from adiabat_tools.text import counted, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, help="where the copy is kept (default: adiabat-SERIAL)"
    )
    parser.add_argument(
        "--clear", action="store_true", help="then clear the copied results from the board"
    )
    add_port_option(parser)


def run(args: argparse.Namespace) -> int:
    with Link(find_port(args.port)) as link:
        folder = args.folder or Path(f"adiabat-{name_part(str(link.ask('status')['serial']))}")
        with progress_bar("Copying") as progress:
            pulled = pull(link, folder, progress)
        runs = counted(len(runs_in(pulled.copy.read())), "run")
        fetched = counted(pulled.board.fetched_bytes, "byte")
        print(printable(f"{folder} is up to date and verified: {runs} ({fetched} read)."))
        for name in pulled.damaged:
            print(f"Warning: {name} is damaged on the board. All that can be read is in the copy.")
        if args.clear:
            with progress_bar("Clearing") as progress:
                cleared, kept = clear(pulled, progress)
            print(
                f"Cleared {counted(cleared, 'run')} from the board. It keeps its settings,"
                f" calibrations and counters, and {counted(kept, 'run')} that it still needs."
            )
    return 0

"""`adiabat report`: a printable page for a run, a sample or a bomb."""

import argparse
import contextlib
from datetime import datetime
from pathlib import Path

from adiabat.errors import Refused
from adiabat.hints import Fields
from adiabat_tools import sources
from adiabat_tools.link import add_port_option, find_port
from adiabat_tools.outfile import name_part, write_whole
from adiabat_tools.report.bombs import bomb_view
from adiabat_tools.report.pages import page
from adiabat_tools.report.runs import newest_run, run_view, sample_view
from adiabat_tools.text import printable


def _from_one(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text)):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a number from 1. A sample's id follows --sample, a folder --from"
        )
    return int(text)


def configure(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group()
    what.add_argument(
        "number", nargs="?", type=_from_one, metavar="RUN", help="default: the last one measured"
    )
    what.add_argument("--sample", metavar="ID", help="a sample's runs and their mean")
    what.add_argument("--bomb", type=_from_one, metavar="N", help="a bomb's control chart")
    parser.add_argument(
        "--from",
        dest="folder",
        type=Path,
        metavar="FOLDER",
        help="a copy made by adiabat pull (default: the attached instrument)",
    )
    add_port_option(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: such as run-42-SERIAL.html"
    )


def run(args: argparse.Namespace) -> int:
    if args.folder and args.port:
        raise Refused("syntax", "A report has one source. Give either --from or --port.")
    if args.output and args.output.suffix.lower() not in ("", ".html", ".htm"):
        raise Refused("format", f"{args.output} must end in .html. A browser can print it as PDF.")
    today = datetime.now()
    with contextlib.ExitStack() as stack:
        if args.folder:
            source = sources.from_folder(args.folder)
        else:
            source = stack.enter_context(sources.from_port(find_port(args.port)))
        if args.bomb:
            kind, name, view = "bomb", args.bomb, bomb_view(source.lab, args.bomb, today)
        elif args.sample is not None:
            kind, name, view = "sample", args.sample, sample_view(source.lab, args.sample)
        else:
            name = args.number or newest_run(source.lab)
            kind, view = "run", run_view(source.lab, name)
    path = args.output or Path(f"{kind}-{name_part(str(name))}-{name_part(source.serial)}.html")
    write_whole(path, page(kind, view, source, today).encode())
    print(printable(f"Wrote {path}."))
    shown = [view] if kind == "run" else view.get("runs", [])
    agreed = [_say_whether_it_agrees(one) for one in shown]
    return 0 if all(agreed) else 1


def _say_whether_it_agrees(view: Fields) -> bool:
    differing = [check for check in view["checks"] if not check.agrees]
    run = view["result"]["run"]
    for check in differing:
        stored, again = (f"{figure:.{check.places}f}" for figure in (check.device, check.pc))
        print(
            f"Run {run} DISAGREES. {check.what}: {stored} stored, {again} {check.unit} recomputed."
        )
    if view["checks"] and not differing:
        start = "its trace" if view["curve"] else "its stored rise, as it has no trace"
        print(f"Run {run} was recomputed from {start}, and the device agrees.")
    return not differing

"""`adiabat export`: results as a table for a spreadsheet or a LIMS."""

import argparse
import codecs
import contextlib
import sys
from pathlib import Path

from adiabat.errors import Refused
from adiabat_tools import sources
from adiabat_tools.export.columns import rows_of
from adiabat_tools.export.formats import FORMATS
from adiabat_tools.link import find_port
from adiabat_tools.outfile import write_whole
from adiabat_tools.text import counted, printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders",
        nargs="*",
        type=Path,
        metavar="FOLDER",
        help="copies made by adiabat pull (default: the attached instrument)",
    )
    parser.add_argument(
        "--port", action="append", default=[], help="an instrument to read; may be repeated"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )
    parser.add_argument("--format", choices=FORMATS, help="default: the file's suffix, or csv")


def run(args: argparse.Namespace) -> int:
    form = _format(args.format, args.output)
    ports = args.port if args.port or args.folders else [find_port(None)]
    with contextlib.ExitStack() as stack:
        opened = [sources.from_folder(folder) for folder in args.folders]
        opened += [stack.enter_context(sources.from_port(port)) for port in ports]
        rows = rows_of(opened)
    data = FORMATS[form](rows)
    if args.output:
        # Without the mark, Excel reads a CSV file in the PC's old code page.
        write_whole(args.output, codecs.BOM_UTF8 + data if form == "csv" else data)
        print(printable(f"Wrote {counted(len(rows), 'run')} to {args.output}."), file=sys.stderr)
    elif sys.stdout.isatty():
        print(printable(data.decode().replace("\r\n", "\n")), end="")
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    for source in opened:
        for place in source.lab.store.damage:
            print(printable(f"Warning: {source.serial} has damage in {place}."), file=sys.stderr)
    return 0


def _format(given: str | None, output: Path | None) -> str:
    suffix = output.suffix[1:].lower() if output else ""
    if given and suffix in FORMATS and given != suffix:
        raise Refused("format", f"{output} would hold {given}. Rename it, or leave out --format.")
    form = given or suffix or "csv"
    if form not in FORMATS:
        raise Refused(
            "format", f"There is no .{suffix} format. Use .csv, .jsonl or .xlsx, or give --format."
        )
    if form == "xlsx" and not output and sys.stdout.isatty():
        raise Refused("format", "A workbook cannot be shown here. Add: --output results.xlsx")
    return form

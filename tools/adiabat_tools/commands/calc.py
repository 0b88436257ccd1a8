"""`adiabat calc`: the firmware's own calculations, on figures that are typed."""

import argparse
import json

from adiabat.methods import calc

_EXAMPLES = """examples:
  adiabat calc capacity mass=1.0012 rise=2.5940 wire=82mm acid=8.3
  adiabat calc value capacity=10253.5 rise=2.7841 mass=1.0023 wire=8cm acid=21.4 sulfur=2.31
  adiabat calc series method=cen15400 8962 8963 8957 8959 8964
  adiabat calc check capacity=10250 10269 10255
"""


def _key_list() -> str:
    keys = {name: key for verb in calc.VERBS for name, key in calc.keys(verb).items()}
    rows = [f"  {name:<20} {key.help} [{key.range()}]" for name, key in sorted(keys.items())]
    return "\n".join(["keys:", *rows])


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.usage = f"adiabat calc {'|'.join(calc.VERBS)} [key=value ...] [VALUE ...] [--json]"
    parser.epilog = f"{_EXAMPLES}\n{_key_list()}"
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("words", nargs=argparse.REMAINDER, action=_Words, help=argparse.SUPPRESS)


class _Words(argparse.Action):
    """Takes the rest of the line, so that options may stand anywhere among the words."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        words = list(values) if isinstance(values, list) else []
        if "-h" in words or "--help" in words:
            parser.print_help()
            parser.exit()
        namespace.json = namespace.json or "--json" in words
        namespace.words = [word for word in words if word != "--json"]


def run(args: argparse.Namespace) -> int:
    result, lines = calc.calculate(args.words)
    print(json.dumps({"ok": True, **result}) if args.json else "\n".join(lines))
    return 0

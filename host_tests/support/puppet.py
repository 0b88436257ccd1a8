"""The simulator under a firmware that runs each line as Python. `|>` stands for a newline."""

from pathlib import Path

from adiabat_tools.sim.session import Session

FIRMWARE = Path(__file__).parent / "puppet_firmware"


class Puppet(Session):
    def __init__(self, **options):
        super().__init__(firmware=FIRMWARE, **options)

    def do(self, *lines):
        """Lines of Python and actions, in order. Returns the value of the last."""
        for line in lines:
            reply = self.bench(line) if line.startswith("@") else self.ask(line)["value"]
        return reply


def rig_file(folder, text):
    path = folder / "rig.toml"
    path.write_text(text)
    return path

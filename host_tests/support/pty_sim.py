"""`adiabat sim --pty` in a process of its own."""

import json
import os
import subprocess
import sys


class PtySim:
    """`with PtySim("--speed", "50") as sim:` gives `sim.port`, and `sim.bench("@load")`."""

    def __init__(self, *options, env=None):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "adiabat_tools", "sim", "--pty", *map(str, options)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | (env or {}),
        )
        self.port = self.process.stdout.readline().strip()
        assert self.port, "the simulator did not start"

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()

    def close(self):
        """To a client this is the cable coming out."""
        self.process.terminate()
        self.process.wait(10)
        self.process.stdin.close()
        self.process.stdout.close()

    def bench(self, *actions):
        """Do the actions, which must print nothing, and return the truth once they are done."""
        self.process.stdin.write("".join(f"{action}\n" for action in (*actions, "@truth")))
        self.process.stdin.flush()
        printed = json.loads(self.process.stdout.readline())
        assert printed["event"] == "truth", printed
        return printed

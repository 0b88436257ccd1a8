"""Runs the simulator from a stream of lines, as fast as it can go."""

import codecs
from collections.abc import Callable, Iterator

from adiabat.hints import Fields
from adiabat_tools.sim import actions
from adiabat_tools.sim.bench import Bench
from adiabat_tools.sim.process import Setup
from adiabat_tools.sim.transcript import Transcript, spoken


def lines(read: Callable[[], bytes]) -> Iterator[bytes]:
    """Each line as soon as it ends in CR, LF or both. A last line is given the end it lacks."""
    unfinished: list[bytes] = []
    after_cr = False
    while chunk := read():
        for piece in chunk.removeprefix(b"\n" if after_cr else b"").splitlines(keepends=True):
            unfinished.append(piece)
            if piece.endswith((b"\r", b"\n")):
                yield b"".join(unfinished)
                unfinished.clear()
        after_cr = chunk.endswith(b"\r")
    if unfinished:
        yield b"".join(unfinished) + b"\n"


def run(setup: Setup, read: Callable[[], bytes], write: Callable[[bytes], object]) -> None:
    transcript = Transcript(write)

    def say(fields: Fields | None) -> None:
        if fields:
            transcript.interject(spoken(fields, bench.json_mode))

    with Bench(setup, transcript.add, lambda message: say(actions.remark(message))) as bench:
        bench.await_boot()
        transcript.show_prompt()
        for number, line in enumerate(lines(read)):
            if number == 0:
                line = line.removeprefix(codecs.BOM_UTF8)
            if line.startswith(b"@"):
                say(actions.attempt(bench, line))
            elif bench.type(line):
                transcript.show_prompt()
        bench.run(0.001)  # for output that the last action set off
        transcript.end_line()

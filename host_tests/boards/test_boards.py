"""The pin table, parts list, schematics, manifests and mip lists all say what the code says."""

import json
import re
import runpy
import sys
from pathlib import Path

import pytest

from adiabat_tools.flash import image
from adiabat_tools.paths import BOARDS

PICO = BOARDS / "pico"
WIRING = (PICO / "wiring.md").read_text("utf-8")
NOT_PINS = {"SPI_BUS", "BALANCE_UART", "CLOCK_I2C", "FUSE_GAIN", "FUSE_TEST_OHM", "BRIDGE_OHM"}
# The Pico's header from pin 1: GPIO numbers, and None for power and ground (its datasheet, 2.1).
HEADER = [0, 1, None, 2, 3, 4, 5, None, 6, 7, 8, 9, None, 10, 11, 12, 13, None, 14, 15]
HEADER += [16, 17, None, 18, 19, 20, 21, None, 22, None, 26, 27, None, 28]


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(BOARDS)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return lambda name: {
        key: value
        for key, value in runpy.run_path(str(BOARDS / name / "board.py")).items()
        if key.isupper()
    }


def pins(board):
    return {k: v for k, v in board.items() if isinstance(v, int) and k not in NOT_PINS}


def drawn(sheet="*"):
    """All the text on the schematics."""
    files = sorted((PICO / "schematics").glob(f"{sheet}.svg"))
    return " ".join(re.sub(r"<[^>]*>", " ", path.read_text("utf-8")) for path in files)


@pytest.mark.parametrize("name", ["pico", "pico2"])
def test_the_pin_table_matches_the_board_and_the_header(load, name):
    board = load(name)
    rows = re.findall(r"^\| `(\w+)` \| (\d+) \| (\d+) \| ([a-z ]+) \|", WIRING, re.MULTILINE)
    assert {signal: int(gpio) for signal, gpio, _, _ in rows} == pins(board)
    assert all(HEADER[int(pin) - 1] == int(gpio) for _, gpio, pin, _ in rows)
    assert {int(gpio) for _, gpio, _, way in rows if way == "guarded out"} == set(board["OUTPUTS"])


@pytest.mark.parametrize("name", image.board_names())
def test_a_board_is_complete_and_its_pins_can_do_their_jobs(load, name):
    board = load(name)
    assert board["NAME"] == name
    assert board.keys() >= load("pico").keys()
    assert name in image.boards_for(board["MACHINE"])
    assert len(set(pins(board).values())) == len(pins(board))
    # The RP2040's function table (its datasheet, 2.19.2), which the RP2350 keeps.
    for signal, role in (("ADC_MISO", 0), ("ADC_SCK", 2), ("ADC_MOSI", 3)):
        assert (board[signal] // 8 % 2, board[signal] % 4) == (board["SPI_BUS"], role)
    for signal, role in (("CLOCK_SDA", 0), ("CLOCK_SCL", 1)):
        assert (board[signal] // 2 % 2, board[signal] % 2) == (board["CLOCK_I2C"], role)
    for signal, role in (("BALANCE_TX", 0), ("BALANCE_RX", 1)):
        assert ((board[signal] + 4) // 8 % 2, board[signal] % 4) == (board["BALANCE_UART"], role)
    assert board["FUSE_SENSE"] in (26, 27, 28)


def test_each_pin_is_drawn_on_the_sheet_that_the_table_names(load):
    sheets = dict(enumerate(["bridges", "firing", "continuity", "heating", "panel"], 1))
    rows = dict(re.findall(r"^\| `(\w+)` \|(?:[^|]*\|){3} (\d) \|", WIRING, re.MULTILINE))
    for signal, gpio in pins(load("pico")).items():
        assert f"GP{gpio} {signal}" in drawn(sheets[int(rows[signal])]), "run: make schematics"


def test_the_parts_list_has_every_drawn_part_and_adds_up():
    parts = WIRING.split("## Parts")[1].split("| Option")[0]
    designator = r"\b((?:RT|[RCDFKQSU])\d{1,2})[ab]?\b"
    listed = re.findall(designator, " ".join(re.findall(r"^\|([^|]*)\|", parts, re.MULTILINE)))
    assert sorted(listed) == sorted(set(re.findall(designator, drawn())))
    prices = re.findall(r"\| (\d+) \|$", parts, re.MULTILINE)
    assert f"**{sum(map(int, prices))}**" in parts


def value(part):
    """A part's value as drawn, in ohms or farads."""
    number, prefix = re.search(rf"\b{part}\s+([\d.]+)([kµ]?)", drawn()).groups()
    return float(number) * {"": 1, "k": 1e3, "µ": 1e-6}[prefix]


def test_the_drawn_timers_keep_their_limits_at_the_worst_tolerances():
    longest, shortest = 0.85 * 1.01 * 1.05, 0.6 * 0.99 * 0.95  # the chip, 1 % and 5 %
    assert longest * value("R29") * value("C20") < 5
    assert shortest * value("R29") * value("C20") > 2
    assert longest * value("R51") * value("C50") + 0.2 < 3  # with the relay's release


def test_the_drawn_continuity_test_is_the_board_s_and_is_safe_with_a_resistor_shorted(load):
    board = load("pico")
    assert value("R41") + value("R42") == board["FUSE_TEST_OHM"]
    assert 1 + value("R44") / value("R45") == pytest.approx(board["FUSE_GAIN"], rel=0.01)
    assert 3.3 * 1.03 / (0.99 * min(value("R41"), value("R42"))) < 0.010


def frozen(manifest):
    """The files that a manifest freezes. Its paths are relative to its own folder."""
    files, here = {}, manifest.parent

    def include(path):
        if not path.startswith("$(PORT_DIR)"):
            files.update(frozen(here / path))

    def module(name, base_path="."):
        files[name] = (here / base_path / name).resolve()

    def package(name, files=None, base_path="."):
        base = here / base_path
        for path in [base / name / file for file in files or ()] or (base / name).rglob("*.py"):
            module(path.relative_to(base).as_posix(), base_path)

    runpy.run_path(str(manifest), {"include": include, "module": module, "package": package})
    return files


@pytest.mark.parametrize("name", image.board_names())
def test_a_frozen_build_and_mip_get_the_files_that_flashing_does(name):
    flashed = image.firmware_sources() | image.board_sources(name)
    assert frozen(BOARDS / name / "manifest.py") == flashed
    installed = {}
    for package in filter(
        Path.exists, [BOARDS.parent / "package.json", BOARDS / name / "package.json"]
    ):
        urls = json.loads(package.read_text())["urls"]
        installed |= {target: (package.parent / url).resolve() for target, url in urls}
    assert installed == flashed, "run: make package"


def test_the_mip_lists_are_as_generated():
    for path, text in runpy.run_path(str(BOARDS / "write_package.py"))["packages"]().items():
        assert path.read_text() == text, "run: make package"

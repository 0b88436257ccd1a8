import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
import serial

from adiabat.errors import Refused
from adiabat_tools import link
from adiabat_tools.link import Link, find_port
from support.pty_sim import PtySim
from support.scripted_port import ScriptedPort, polite, reply


def usb(device, vid=0x2E8A, pid=0x0005):
    return SimpleNamespace(device=device, vid=vid, pid=pid)


@pytest.fixture
def attached(monkeypatch, tmp_path):
    """The list of USB ports, on a PC where no simulator has been announced."""
    ports = []
    monkeypatch.setattr(link.list_ports, "comports", lambda: ports)
    monkeypatch.setattr(link, "ANNOUNCE_DIR", tmp_path)
    monkeypatch.delenv("ADIABAT_PORT", raising=False)
    return ports


@pytest.fixture(scope="module")
def sim():
    with PtySim() as started:
        yield started


def refusal(function, *args):
    with pytest.raises(Refused) as caught:
        function(*args)
    return caught.value


def ask_once(port, line="status"):
    with Link(port) as opened:
        return opened.ask(line)


def test_a_pico_is_found_among_other_serial_devices(attached):
    attached += [usb("balance", 0x0403, 0x6001), usb("pico"), usb("debug-probe", pid=0x000C)]
    assert find_port(None) == "pico"


def test_with_no_pico_another_device_is_not_tried(attached):
    attached += [usb("balance", 0x0403, 0x6001), usb("built-in", None, None)]
    assert refusal(find_port, None).code == "no-port"


def test_several_instruments_are_listed_for_the_user_to_choose(attached, tmp_path):
    attached.append(usb("COM7"))
    (tmp_path / str(os.getpid())).write_text(os.devnull)
    message = refusal(find_port, None).message
    assert all(part in message for part in ("COM7 (Pico)", f"{os.devnull} (simulator)", "--port"))


def test_the_option_comes_before_the_environment_and_that_before_the_search(attached, monkeypatch):
    attached.append(usb("found"))
    monkeypatch.setenv("ADIABAT_PORT", "from-environment")
    assert (find_port("given"), find_port(None)) == ("given", "from-environment")


def test_a_simulator_that_has_died_is_not_found(attached, tmp_path):
    ended = subprocess.Popen([sys.executable, "-S", "-c", ""])
    ended.wait()
    (tmp_path / str(ended.pid)).write_text(os.devnull)
    (tmp_path / "stray").write_text(os.devnull)
    assert refusal(find_port, None).code == "no-port"


def test_a_running_simulator_announces_itself(sim):
    assert sim.port in link.simulator_ports()


def test_a_missing_port_is_named(tmp_path):
    error = refusal(ask_once, str(tmp_path / "ttyACM9"))
    assert error.code == "no-port" and "ttyACM9" in error.message


def test_a_file_is_not_taken_for_a_port(tmp_path):
    (path := tmp_path / "notes.txt").write_text("kept")
    assert "as a serial port" in refusal(ask_once, str(path)).message
    assert path.read_text() == "kept"


def test_a_busy_port_is_refused_and_its_user_is_not_disturbed():
    with ScriptedPort() as port, Link(port.path) as first:
        assert refusal(ask_once, port.path).code == "busy"
        assert first.ask("status")["ok"]


def test_a_cable_pulled_before_the_reply_says_so():
    with ScriptedPort(lambda line: None if line == b"list" else polite(line)) as port:
        assert refusal(ask_once, port.path, "list").code == "unplugged"


def test_a_board_without_the_firmware_points_to_flash_and_is_let_go(monkeypatch):
    monkeypatch.setattr(link, "GREETING_S", 0.3)
    with ScriptedPort(lambda line: line + b"\r\nNameError: " + line + b"\r\n>>> ") as port:
        assert "adiabat flash" in refusal(ask_once, port.path).message
        serial.Serial(port.path, exclusive=True).close()


def test_an_instrument_that_falls_silent_is_given_up(monkeypatch):
    monkeypatch.setattr(link, "SILENCE_S", 0.3)
    with ScriptedPort(lambda line: b"" if line == b"list" else polite(line)) as port:
        assert refusal(ask_once, port.path, "list").code == "silent"


def test_old_replies_noise_and_events_are_not_taken_for_the_reply():
    def script(line):
        if line == b"json on":
            return b'lf a line"}\r\n' + reply(state="stale") * 3
        if line == b"status":
            return b'\xff\r\n[1]\r\n{"event": "state"}\r\n' + reply(state="fresh")
        return polite(line)

    with ScriptedPort(script) as port, Link(port.path) as opened:
        assert opened.ask("status")["state"] == "fresh"
        assert opened.events == [{"event": "state"}]


@pytest.mark.parametrize("line", ["list\x03", "list\nabort", "list\rabort"])
def test_a_control_character_is_never_sent(line):
    heard = []
    with ScriptedPort(lambda got: heard.append(got) or polite(got)) as port:
        assert refusal(ask_once, port.path, line).code == "line"
    assert not any(b"list" in got or b"abort" in got for got in heard)


def leave_behind(port, typed):
    """Type as an earlier user of the port did."""
    with serial.Serial(port, timeout=0.1) as terminal:
        terminal.write(typed)
        while terminal.read(4096):
            pass


@pytest.mark.parametrize("mode", [b"", b"json on\n"])
@pytest.mark.parametrize("left", [b"abort", b"abort\x1b[", b"abort \xc3", b"abort" + b" " * 300])
def test_a_half_typed_abort_is_not_obeyed(sim, mode, left):
    if ask_once(sim.port)["state"] == "idle":
        sim.bench("@load")
        ask_once(sim.port, "calibrate mass=1")
    leave_behind(sim.port, mode + left)
    assert ask_once(sim.port)["state"] in ("settling", "ready")


@pytest.mark.parametrize("left", [b"run\r", b"run\rcoal\r1.0", b"setup\rcen15400"])
def test_an_open_question_is_dropped_unanswered(sim, left):
    with Link(sim.port) as opened:
        if opened.ask("status")["state"] != "idle":
            opened.ask("abort")
        before = opened.ask("list"), opened.ask("set")
    leave_behind(sim.port, left)
    with Link(sim.port) as opened:
        assert (opened.ask("list"), opened.ask("set")) == before


def test_the_console_is_left_in_text_mode(sim):
    ask_once(sim.port)
    with serial.Serial(sim.port, timeout=10) as terminal:
        terminal.write(b"time\r")
        assert terminal.read_until(b"time\r\n").endswith(b"time\r\n")  # JSON mode has no echo

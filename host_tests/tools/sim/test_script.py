"""Lines on standard input: actions, transcripts, and the command itself."""

import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adiabat.errors import Refused
from adiabat_tools import cli
from adiabat_tools.sim import actions, script
from adiabat_tools.sim.process import Setup
from adiabat_tools.sim.session import Session
from adiabat_tools.sim.transcript import Transcript
from support.puppet import FIRMWARE, Puppet

COMMAND = [sys.executable, "-m", "adiabat_tools", "sim"]


def played(data, firmware=None):
    chunks, written = iter([data, b""]), []
    script.run(Setup(firmware=firmware), chunks.__next__, written.append)
    return b"".join(written).decode(errors="replace").splitlines()


def objects(lines):
    """Everything from the first reply on must be JSON."""
    first = next(at for at, line in enumerate(lines) if line.startswith('{"ok"'))
    return [json.loads(line) for line in lines[first:]]


@given(st.lists(st.sampled_from([b"a", b"\xff", b"\r", b"\n", b"\r\n"])), st.integers(1, 5))
def test_lines_do_not_depend_on_how_the_input_arrives(pieces, size):
    data = b"".join(pieces)
    chunks = iter([data[at : at + size] for at in range(0, len(data), size)] + [b""])
    assert [line.rstrip(b"\r\n") for line in script.lines(chunks.__next__)] == data.splitlines()


@given(st.integers(1, 9))
def test_a_transcript_keeps_only_the_last_drawing_of_a_line(size):
    drawn = b"\r22.1 C > \r22.25 C > ab\b \b\r\n\r22.3 C >   \b\b\r         \rREADY\r\n> "
    written = []
    transcript = Transcript(written.append)
    for at in range(0, len(drawn), size):
        transcript.add(drawn[at : at + size])
    transcript.show_prompt()
    transcript.interject(b"{}")
    assert b"".join(written) == b"22.25 C > a\nREADY\n> \n{}\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("@lod", "Did you mean load?"),
        ("@", "Use one of load, fire"),
        ("@load mas=1", "Did you mean mass?"),
        ("@load mass=-1", "from 0 to 100"),
        ("@load mass=1 mass=2", "twice"),
        ("@load wire=8cm", "wire is '8cm'"),
        ("@load burn=nan", "burn is 'nan'"),
        ("@wait", "time to wait"),
        ("@wait 1e99", "time to wait"),
        ("@wait redy", "Did you mean ready?"),
        ("@fault lid-open adc-frozn", "Did you mean adc-frozen?"),
        ("@probes", "apart, together"),
        ("@clear all", "takes nothing"),
        ("@power-cut torn", "after is"),
        pytest.param("@weigh " + "1" * 2000, "at most 1000", id="long"),
    ],
)
def test_a_bad_action_is_explained_and_does_nothing(puppet, line, words):
    before = puppet.truth()
    with pytest.raises(Refused) as refusal:
        puppet.bench(line)
    assert words in refusal.value.message
    assert puppet.truth() == before


@pytest.fixture(scope="module")
def puppet():
    with Puppet() as puppet:
        yield puppet


@settings(max_examples=60)
@given(
    st.sampled_from(["", "load ", "load mass=", "fault ", "key ", "weigh ", "heater "]), st.text()
)
def test_no_action_line_crashes_the_bench(puppet, start, rest):
    try:
        puppet.bench(f"@{start}{rest}")
    except Refused as refusal:
        assert refusal.code == "action"
    assert puppet.do("6 * 7") == 42


def test_in_json_mode_the_simulators_own_remarks_are_events():
    said = objects(played(b"json on\r\n@lod\r\n1 / 0\r\n2\r\n@wait 1\r\n@truth", FIRMWARE))
    assert [item.get("event") for item in said] == [None, *["bench"] * 4, "truth"]
    assert "ZeroDivisionError" in said[2]["message"]
    assert not any("ok" in item for item in said[1:])


def test_a_line_longer_than_the_input_buffer_arrives_whole():
    assert objects(played(b"json on\nlen('" + b"x" * 5000 + b"')\n", FIRMWARE))[1]["value"] == 5000


def test_each_line_gets_one_reply_from_the_real_firmware():
    lines = [b"json on", b"status", b"\xff\x00", b"x" * 20_000, b"@fire", b"status"]
    replies = [item["ok"] for item in objects(played(b"\n".join(lines))) if "ok" in item]
    assert replies == [True, True, False, False, True]


def test_a_wait_gives_up_at_a_fault_once_the_fault_has_been_printed():
    start = b"json on\n@load\nrun id=a mass=1\n@wait 5\n"
    said = objects(played(start + b"@fault bucket-probe-open\n@wait ready\n@truth\n"))
    events = [item["event"] for item in said if "event" in item]
    assert "fault" in events[:-2]
    assert events[-2:] == ["bench", "truth"]
    assert said[-1]["clock_s"] < 11


def test_a_wait_for_a_state_gives_up_after_two_hours():
    with Puppet(runtime="cpython") as sim:
        assert "Gave up" in sim.do("@load", "@wait ready")["message"]
        assert sim.truth()["clock_s"] == 7200


def test_a_hung_board_costs_one_line_and_the_script_goes_on():
    lines = played(b"json on\n@fault firmware-hang\nstatus\njson on\nstatus\n")
    assert sum("restarted before it replied" in line for line in lines) == 1
    assert json.loads(lines[-1])["state"] == "idle"


def test_a_late_reply_is_not_taken_for_the_next_lines():
    with Session() as sim:
        sim.bench("@fault terminal-stalled")
        with pytest.raises(Refused, match="did not reply"):
            sim.ask("status")
        sim.bench("@clear")
        assert sim.ask("nonsense")["ok"] is False


def test_reflashing_is_the_way_out_of_maintenance():
    lines = played(b"maintenance\n@wait 2\n@power-cut\nstatus\n@reflash\njson on\nstatus\n")
    assert sum("main.py has ended" in line for line in lines) == 1
    assert json.loads(lines[-1])["state"] == "idle"


def test_an_action_is_not_taken_as_the_answer_to_a_question():
    lines = played(b"run\n@load\ncoal-9\n@wait 3\n1.0\n@wait 20\n@truth\n")
    assert json.loads(lines[-1])["state"] == "settling"
    assert any("coal-9" in line and "Run 1" in line for line in lines)
    assert not any("@" in line or "\b" in line for line in lines)


def test_a_program_can_converse_over_pipes():
    with subprocess.Popen(COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as sim:
        for line, start in ((b"json on", b'{"ok": true'), (b"@truth", b'{"event": "truth"')):
            sim.stdin.write(line + b"\n")
            assert any(reply.startswith(start) for reply in sim.stdout)
        sim.stdin.close()
        assert sim.wait(10) == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--rig", "nowhere"], "No rig or file"), (["--speed", "0"], "--speed is 0")],
)
def test_a_bad_option_is_one_message(capsys, monkeypatch, options, words):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert cli.main(["sim", *options]) == 1
    assert words in capsys.readouterr().err


def test_the_manual_names_every_fault(pytestconfig):
    manual = (pytestconfig.rootpath / "docs" / "simulator.md").read_text(encoding="utf-8")
    for fault in actions.FAULTS:
        assert f"`{fault.replace('jacket-probe', 'bucket-probe')}`" in manual

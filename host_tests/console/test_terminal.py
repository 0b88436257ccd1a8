import json

import pytest

UP, DOWN, RIGHT, LEFT, HOME, DELETE = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D", "\x1bOH", "\x1b[3~"
IDLE = "Idle  22.50 C  jacket 22.40 C  (new: try setup) >"


def key_by_key(terminal, keys):
    for byte in keys.encode():
        terminal.type(bytes([byte]), steps=1)


def started(terminal):
    return [call.args[1] for call in terminal.instrument.start_run.call_args_list]


def test_a_first_start_offers_set_up_and_takes_any_command(text):
    assert "setup" in text.greeting
    assert text.greeting.endswith("> ")
    text.type("run id=a mass=1\r")
    assert started(text) == [{"id": "a", "mass": "1"}]


@pytest.mark.parametrize(
    "keys",
    [
        "run mass=1 id=üx\bß",
        "run mass=1 id=ü€𝛿\x7f\x7fß",
        "nonsense\x15run mass=1 id=üß",
        f"run mass=1 id=ß{LEFT}ü",
        f"run mass=1 id=ü€ß{LEFT}{LEFT}{LEFT}{RIGHT}{DELETE}",
        f"un mass=1 id=üß{HOME}r",
        "run mass=1 id=ü\t\bß",
    ],
)
def test_a_line_can_be_edited_and_the_screen_shows_what_will_be_sent(text, keys):
    key_by_key(text, keys)
    assert text.screen()[-1] == IDLE + " run mass=1 id=üß"
    text.type("\r")
    assert started(text) == [{"id": "üß", "mass": "1"}]
    assert "> run mass=1 id=üß" in text.screen()


def test_the_cursor_stays_where_it_is_while_the_status_changes(text):
    key_by_key(text, f"abcd{LEFT}{LEFT}{LEFT}{RIGHT}")
    text.readings["bucket_c"] = 9.0
    text.type("", steps=11)
    assert text.screen()[-1][text.column :] == "cd"


def test_arrows_recall_earlier_lines_and_come_back_to_the_one_being_typed(text):
    text.type("run id=a mass=1\rstatus\rstatus\r")
    for key, line in ((UP, "status"), (UP, "run id=a mass=1"), (UP, "run id=a mass=1")):
        text.type(key)
        assert text.screen()[-1] == f"{IDLE} {line}"
    text.type("\b2\r")
    assert started(text)[-1] == {"id": "a", "mass": "2"}
    text.type("hel" + UP + DOWN)
    assert text.screen()[-1] == IDLE + " hel"


@pytest.mark.parametrize("ending", ["\r", "\n", "\r\n"])
def test_a_long_paste_loses_no_line(text, ending):
    text.type("".join(f"run id=s{n} mass=1{ending}" for n in range(300)))
    assert [inputs["id"] for inputs in started(text)] == [f"s{n}" for n in range(300)]


@pytest.mark.parametrize("bad", ["\x1b[2J", "\x1b", "\x07", "\x14", "\u0085", "\u2066", "x" * 256])
def test_a_control_character_or_a_long_line_is_refused(text, bad):
    assert "Nothing was done" in text.type(f"run mass=1 id=a{bad}\r")
    assert started(text) == []
    text.instrument.stop.assert_not_called()


def test_stored_text_cannot_steer_the_terminal(text):
    text.console.event({"event": "warning", "message": "a\x1b[2J\u009b\u202eü"})
    text.type("")
    assert text.screen()[-2] == "a\\u001b[2J\\u009b\\u202eü"


def test_an_event_goes_above_what_is_being_typed(text):
    text.type("finish ac")
    text.console.event({"event": "state", "state": "idle", "message": ""})
    text.console.event({"event": "warning", "message": "Hot."})
    text.type("")
    assert text.screen()[-3:] == [text.greeting.split("\r\n")[2], "Hot.", IDLE + " finish ac"]


def test_a_long_message_is_broken_between_words_with_its_warnings_before_the_advice(text):
    result = {"event": "result", "message": "Run 1\nType: finish", "warnings": ["word " * 20]}
    text.console.event(result)
    text.type("")
    folded = ["Note:" + " word" * 14, "word" + " word" * 5]
    assert text.screen()[-5:-1] == ["Run 1", *folded, "Type: finish"]


def test_the_cursor_steps_two_columns_over_a_wide_character(text):
    text.type("石炭")
    assert text.type(LEFT) == "\b\b"


def test_the_status_shows_phase_temperatures_and_time_to_go(text):
    text.instrument.busy = True
    text.readings.update(state="burning", bucket_c=25.1, rise_k=2.6113, head_k=-0.004, to_go_s=70)
    text.type("", steps=11)
    assert text.screen()[-1] == "Rising  25.1000 C  +2.6113 K  jacket -0.004 K  1:10 to go >"


def test_the_status_is_drawn_once_a_second_at_most_and_only_if_it_changed(text):
    assert text.type("", steps=50) == ""
    shown = ""
    for step in range(50):
        text.readings["bucket_c"] = 23 + step / 100
        shown += text.type("", steps=1)
    assert shown.count("Idle") == 5
    assert "\n" not in shown


def test_the_status_gives_way_to_a_long_command(text):
    line = "run mass=1 id=" + "x" * 60
    key_by_key(text, line)
    assert text.screen()[-1] == "> " + line


def test_the_status_line_and_the_buzzer_can_be_turned_off_even_in_a_run(text):
    text.instrument.busy = True
    text.type("set status_line=off buzzer=off\r", steps=20)
    assert text.screen()[-1] == ">"
    assert text.app.panel.muted is True


def test_json_mode_asks_the_instrument_nothing_while_idle(program):
    program.instrument.status.reset_mock()
    assert program.type("", steps=50) == ""
    program.instrument.status.assert_not_called()


def test_ctrl_t_gives_the_status_as_json_in_place_of_the_status_line(text):
    text.type("\x14", steps=15)
    event, prompt = text.screen()[-2:]
    assert json.loads(event)["bucket_c"] == 22.5
    assert prompt == ">"
    text.type("", steps=40)
    assert text.screen()[-1] == IDLE


def test_a_mistyped_verb_or_key_gets_a_suggestion(text):
    assert "Did you mean calibrate?" in text.type("calibarte mass=1\r")
    assert "Did you mean method?" in text.type("set metod=e711\r")
    assert "Did you mean kind?" in text.type("list kidn=sample\r")
    assert "Did you mean finish?" in text.type("help finnish\r")

from unittest.mock import Mock

import pytest

from adiabat.drivers.panel import Panel

WRAP_MS = 1 << 30


def watched(state, beats, muted=False):
    """What light and buzzer do in each 100 ms, while the tick counter wraps and steps jitter."""
    pins = Mock(), Mock()
    panel = Panel(*pins)
    panel.muted = muted
    seen = ["", ""]
    for beat in range(beats):
        panel.step(state, (WRAP_MS - 700 + 100 * beat + beat * 7 % 30) % WRAP_MS)
        for index, pin in enumerate(pins):
            seen[index] += str(pin.value.call_args.args[0])
    return seen


def test_ready_fired_done_and_fault_each_look_and_sound_different():
    lights, sounds = zip(*(watched(state, 60) for state in ("ready", "burning", "done", "fault")))
    assert len(set(lights)) == len(set(sounds)) == 4
    assert lights[0] == "1" * 60
    assert [("0" + sound).count("01") for sound in sounds] == [2, 1, 3, 4]


@pytest.mark.parametrize("state", ["ready", "burning", "done"])
def test_the_buzzer_sounds_once_for_a_state(state):
    assert "1" not in watched(state, 700)[1][30:]


def test_a_fault_sounds_again_every_half_minute():
    sound = watched("fault", 600)[1]
    assert sound[:300] == sound[300:]


def test_muting_leaves_the_light():
    light, sound = watched("fault", 50, muted=True)
    assert light == "10" * 25
    assert sound == "0" * 50


def test_idle_is_dark_and_silent():
    assert watched("idle", 30) == ["0" * 30] * 2

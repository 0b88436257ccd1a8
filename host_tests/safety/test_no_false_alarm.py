"""Normal handling and healthy apparatus raise no fault. `make bench` tries 200 runs."""

import pytest

from support.fault_matrix import RUN, do, instrument, is_off, said
from support.healthy import false_alarm, unusual_rig


def assert_runs_true(session, *steps):
    truth = do(session, *steps, "@wait done")
    assert not said(session, "fault") and truth["pulses"] == 1
    assert said(session, "result")[-1]["rise_k"] == pytest.approx(truth["ideal_rise_k"], rel=5e-4)


@pytest.mark.parametrize("state", ["idle", "done"])
def test_handling_between_runs(at, state):
    handling = ("@lid open", "@probes together", "@load", "@probes apart", "@key off", "@fire")
    with at(state) as session:
        for action in (*handling, "@fault bucket-probe-out jacket-probe-out", "@clear", "@load"):
            assert is_off(do(session, action, "@wait 12"))
        assert not said(session, "fault")


@pytest.mark.parametrize(
    ("state", "steps"),
    [
        ("settling", ("@load", "@wait 100", "@load")),
        ("ready", ("@load", "@wait 15")),
        ("ready", ("abort", RUN)),
        ("done", (RUN, "@wait 60", "@lid open", "@wait 60", "@load")),
    ],
    ids=["load in settling", "load in ready", "restart at once", "run before load"],
)
def test_handling_before_firing_spoils_nothing(at, state, steps):
    with at(state) as session:
        assert_runs_true(session, *steps, "@wait ready", "@fire")


@pytest.mark.parametrize(("away", "back"), [("@lid open", "@lid shut"), ("@key off", "@key on")])
def test_ready_is_left_within_a_second_and_comes_back(at, away, back):
    with at("ready") as session:
        assert do(session, away, "@wait 1")["state"] == "settling"
        assert do(session, back, "@wait ready")["pulses"] == 0


def test_a_long_wait_in_ready(at):
    with at("ready") as session:
        assert_runs_true(session, "@wait 30min", "@wait ready", "@fire")


def test_flash_writes_and_a_stalled_terminal_do_not_disturb_the_rise(at):
    with at("burning") as session:
        undisturbed = do(session, "@wait done") and said(session, "result")[0]["rise_k"]
    with at("burning") as session:
        for name in "ABCDEFGH":
            do(session, f"set operator={name}", "@wait 3")
        truth = do(session, "@fault terminal-stalled", "@wait 200", "@clear", "@wait done")
        assert truth["longest_gap_s"] < 0.5
        assert said(session, "result")[0]["rise_k"] == pytest.approx(undisturbed, abs=0.0002)


def test_a_converter_without_noise_may_rest_on_one_code(tmp_path):
    rig = tmp_path / "still.toml"
    rig.write_text(
        "bucket = {stirrer_w = 0, start_c = 22.99, start_sd_k = 0}\njacket.cooling_c = 22.99\n"
        "room.swing_k = 0\nprobes.adc_noise_factor = 0"
    )
    with instrument(rig) as session:
        assert do(session, "@wait 1200")["state"] == "idle"
        assert do(session, "@fault adc-frozen", "@wait 5")["state"] == "fault"


@pytest.mark.parametrize("seed", range(3))
def test_unusual_rigs(tmp_path, seed):
    assert false_alarm(unusual_rig(tmp_path, seed), seed) is None

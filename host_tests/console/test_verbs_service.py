"""selftest, probes and maintenance, on the simulator and judged by its truth."""

import pytest

from adiabat_tools.sim.session import Session
from support.runtimes import on_runtimes


def results(reply):
    return {check["name"]: check["result"] for check in reply["checks"]}


def failures(reply):
    return {name for name, result in results(reply).items() if result == "fail"}


@pytest.fixture
def session():
    with Session() as session:
        yield session


def test_sound_hardware_passes_and_its_noise_is_the_datasheet_s(session):
    session.bench("@wait 300")  # while the bomb warms the water, mixing adds to the noise
    reply = session.insist("selftest")
    assert reply["passed"]
    assert results(reply)["master relay"] == results(reply)["ADC"] == "pass"
    noise = next(check for check in reply["checks"] if check["name"] == "bucket noise")
    assert 30 < float(noise["message"].split()[3]) < 100  # 1.26 uV at 20.6 mV/K is 61 uK
    assert session.truth()["heat_last_on_s"] in (None, 0)
    assert not session.truth()["relay_closed"]


@pytest.mark.parametrize(
    ("fault", "failed"),
    [
        ("adc-dead", "ADC"),
        ("bucket-probe-open", "bucket probe"),
        ("jacket-probe-short", "jacket probe"),
        ("relay-stuck-closed", "master relay"),
        ("relay-dead", "master relay"),
        ("gate-stuck-closed", "gate"),
        ("button-stuck", "button"),
        ("wire-shorted", "fuse circuit"),
    ],
)
def test_each_fault_fails_its_own_check_and_no_other(session, fault, failed):
    session.bench(f"@fault {fault}")
    reply = session.insist("selftest")
    assert (failures(reply), reply["passed"]) == ({failed}, False)


def test_noise_too_small_for_a_fault_is_still_found(tmp_path):
    (tmp_path / "rig.toml").write_text("[probes]\nadc_noise_factor = 10\n")
    with Session(rig=tmp_path / "rig.toml") as session:
        assert failures(session.insist("selftest")) == {"bucket noise", "jacket noise"}


@pytest.mark.parametrize("line", ["selftest", "selftest switches"])
def test_it_cannot_fire_even_armed_with_the_button_down_and_both_transistors_shorted(session, line):
    for action in ("@load", "@button down", "@fault gate-stuck-closed one-shot-stuck-closed"):
        session.bench(action)
    assert not session.insist(line)["passed"]
    assert session.truth()["pulses"] == 0


@pytest.mark.parametrize("line", ["selftest", "probes reference=22.5", "maintenance"])
def test_they_are_refused_during_a_run(session, line):
    session.bench("@load")
    session.insist("calibrate mass=1")
    assert session.ask(line)["error"] == "busy"
    assert session.ask("status")["state"] == "settling"


def test_maintenance_replies_and_then_starts_nothing(session):
    session.insist("maintenance")
    session.bench("@wait 20")  # a watchdog would have restarted it by now
    assert sum("in maintenance" in line for line in session.text) == 1
    assert not any(session.truth()["pins"].values())


def in_a_bath(tmp_path, celsius, runtime=None):
    """A simulator whose bucket, jacket and room are all at one temperature. Its flash is kept."""
    rig = tmp_path / "bath.toml"
    rig.write_text(
        f"[bucket]\nstart_c = {celsius}\nstart_sd_k = 0\n[jacket]\ncooling_c = {celsius}\n"
        f"[room]\nmean_c = {celsius}\nswing_k = 0\n"
    )
    return Session(rig=rig, state=tmp_path / "flash", runtime=runtime)


@on_runtimes("float32")
def test_three_points_take_out_a_wrong_curve_and_both_probes_offsets(tmp_path, runtime):
    for celsius in (15, 35, 25):
        with in_a_bath(tmp_path, celsius, runtime) as session:
            session.insist("set bucket_b=0.00024")  # 0.7 K out
            session.bench("@wait 2")
            reply = session.insist(f"probes reference={session.truth()['water_c']:.4f}")
    assert len(reply["settings"]) == 7
    with in_a_bath(tmp_path, 29, runtime) as session:
        session.bench("@wait 3")
        status, truth = session.ask("status"), session.truth()
        assert status["bucket_c"] == pytest.approx(truth["water_c"], abs=0.001)
        assert status["jacket_c"] == pytest.approx(truth["jacket_c"], abs=0.001)
        assert session.ask("probes")["points_c"] == []


def test_a_point_is_refused_replaced_or_forgotten_as_it_should_be(tmp_path):
    with in_a_bath(tmp_path, 25) as session:
        session.bench("@wait 2")
        assert "over 3 K from the reference" in session.ask("probes reference=35")["message"]
        assert not session.ask("probes reference=warm")["ok"]
        session.insist("probes reference=25")
        assert session.insist("probes reference=25,5")["points_c"] == [25.5]
        assert session.insist("probes restart")["points_c"] == []
        session.bench("@fault bucket-probe-open")
        assert "no reading" in session.ask("probes reference=25")["message"]


def test_a_drifting_bath_is_refused(session):
    session.bench("@wait 2")  # the cooling water is pulling the jacket down
    assert "let it settle" in session.ask("probes reference=23")["message"]

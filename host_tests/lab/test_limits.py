from adiabat.errors import Refused
from portable.approx import close, raises
from support.bench_lab import warned


def refusal(lab, kind="sample", **inputs):
    last_run = lab.store.last_run
    message = raises(Refused, lab.begin, kind, inputs).message
    assert lab.store.last_run == last_run
    return message


def test_usual_charges_pass_the_default_limits(lab):
    close(lab.begin("calibration", {"mass": "1.32"})["expected_j"], 34919.3, 0.1)
    close(lab.begin("sample", {"mass": "1.2"})["expected_j"], 39600, 0.1)
    close(lab.begin("sample", {"mass": "1.5", "expected": "18kJ/g"})["expected_j"], 27000, 0.1)


def test_a_charge_over_40_kj_is_refused_with_its_aids(lab):
    assert "42900 J" in refusal(lab, mass="1.3")
    assert "max_energy" in refusal(lab, mass="1", aid_mass="0.3", aid_value="26454")
    assert "max_energy" in refusal(lab, mass="1", aid_mass="0.2")
    assert "max_energy" in refusal(lab, mass="1", tape_mass="0.3", tape_value="26000")
    lab.set(max_energy="45kJ")
    lab.begin("sample", {"mass": "1.3"})


def test_d4809_expects_a_hydrocarbon(lab):
    lab.set(method="d4809")
    assert "46000 J/g" in refusal(lab, mass="0.9")
    lab.begin("tape", {"mass": "1.2"})


def test_a_low_guess_cannot_talk_down_benzoic_acid(lab):
    lab.set(max_energy="30000")
    assert "max_energy" in refusal(lab, "calibration", mass="1.3", expected="10000")


def test_a_sample_over_the_mass_limit_is_refused_however_poor(lab):
    assert "max_mass" in refusal(lab, mass="1.51", expected="5000")


def test_oxygen_outside_the_methods_range_is_refused(lab):
    for method, good, low, high in (
        ("d5865", "30atm", "1.9", "3.1"),
        ("d4809", "3.55", "2.4", "36bar"),
        ("e711", "20atm", "2.0", "450psi"),
        ("cen15400", "30bar", "2.7", "3.3"),
    ):
        lab.set(method=method)
        lab.begin("calibration", {"mass": "1", "oxygen": good})
        assert "Do not fire" in refusal(lab, "calibration", mass="1", oxygen=low)
        assert "Do not fire" in refusal(lab, "calibration", mass="1", pressure=high)


def test_oxygen_given_afterwards_is_marked(lab):
    lab.calibrate()
    assert warned(lab.finish(1, {"oxygen": "3.5"}), "oxygen pressure", "10.2.3")


def test_a_burn_over_the_limit_is_warned_of_afterwards(lab):
    lab.calibrate()
    assert not warned(lab.measure(39000), "limit")
    assert warned(lab.measure(41000), "41110 J", "40000 J")


def test_inputs_that_cannot_be_used_are_refused_before_the_run(lab):
    assert "mass" in refusal(lab, id="a")
    assert "Did you mean mass?" in refusal(lab, mas="1")
    assert "wire_left" in refusal(lab, mass="1", wire_left="12cm")
    assert "set method" in refusal(lab, mass="1", method="e711")
    assert "series" in refusal(lab, mass="1", series="new")


def test_a_bomb_is_warned_of_then_refused_until_it_is_serviced(lab):
    lab.set(service_interval="3")
    lab.calibrate()
    lab.cancel(lab.begin("sample", {"mass": "1"})["run"], "aborted", "never fired")
    lab.measure()
    plan = lab.begin("sample", {"mass": "1"})
    assert warned(plan, "fired 2 times")
    lab.fired(plan["run"])
    lab.cancel(plan["run"], "void", "misfire")
    lab.restart()
    assert "service 1" in refusal(lab, mass="1")
    lab.measure(bomb="2")
    lab.service()
    assert not warned(lab.begin("sample", {"mass": "1"}), "service")
    assert "bomb 1 firings: 3 -> 0" in lab.streamed("audit")[0]


def test_a_run_that_lost_its_power_counts_as_one_firing(lab):
    lab.begin("sample", {"mass": "1"})
    lab.restart()
    lab.fired(lab.begin("sample", {"mass": "1"})["run"])
    lab.restart()
    lab.begin("sample", {"mass": "1"})
    assert lab.calibration()["firings"] == 2


def test_only_platinum_is_expected_to_stay_whole(lab):
    assert lab.begin("sample", {"mass": "1"})["wire_burns"]
    assert not lab.begin("sample", {"mass": "1", "wire_type": "Platinum"})["wire_burns"]

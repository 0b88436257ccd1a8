"""The ADS1220 model, through the SPI bus, against the datasheet."""

from statistics import fmean, stdev

import pytest

from support.puppet import Puppet, rig_file

STILL = """
[bucket]
start_c = {0}
stirrer_w = 0
[jacket]
cooling_w_k = 0
[room]
mean_c = {0}
swing_k = 0
"""
BUCKET, JACKET = "convert(0x05, 0, 0x50, 0)", "convert(0x55, 0, 0x50, 0)"


@pytest.fixture
def sim(tmp_path):
    with Puppet(rig=rig_file(tmp_path, STILL.format(24.9))) as sim:
        yield sim


def microvolts(sim, gain, registers):
    codes = sim.do(f"[convert({registers}, 0) for _ in range(600)]")
    return [code * 2.048e6 / gain / 2**23 for code in codes]


@pytest.mark.parametrize(
    ("gain", "registers", "rms_uv"),
    [
        (1, "0, 0, 0x50", 3.71),
        (8, "6, 0, 0x50", 0.8),
        (4, "5, 0, 0x50", 1.26),
        (1, "0xE0, 0xC0, 0", 37.53),
    ],
)
def test_noise_is_the_datasheets(sim, gain, registers, rms_uv):
    assert stdev(microvolts(sim, gain, registers)) == pytest.approx(rms_uv, rel=0.1)


def test_the_mains_hums_unless_its_own_notch_is_on(sim):
    for notch, hums in ((0x40, True), (0x70, True), (0x60, False)):
        assert (stdev(microvolts(sim, 4, f"5, 0, {notch}")) > 10) == hums


def test_the_bridges_give_20_mv_a_kelvin_and_the_jacket_probe_reads_high(sim):
    bucket, jacket = (fmean(microvolts(sim, 4, f"{mux}, 0, 0x50")) for mux in (0x05, 0x55))
    assert bucket - jacket == pytest.approx(20_600 * 0.03, rel=0.01)
    assert fmean(microvolts(sim, 4, "0x65, 0, 0x50")) == pytest.approx(-bucket, abs=0.5)


def test_registers_read_back_even_when_a_command_is_split(sim):
    sim.do("select_adc.off(); bus.write(b'\\x45\\x20'); bus.write(b'\\x50'); select_adc.on()")
    assert sim.do("spi(0x23, 0, 0, 0, 0)[1:]") == [0, 0x20, 0x50, 0]
    split = "select_adc.off(); bus.write(b'\\x28'); got = bus.read(1); select_adc.on()"
    assert sim.do(split, "got[0]") == 0x50
    assert sim.do("@fault adc-reset", "spi(0x23, 0, 0, 0, 0)[1:]") == [0, 0, 0, 0]


def test_a_single_shot_takes_50_ms_and_a_read_before_that_is_stale(sim):
    stale = sim.do(BUCKET, "spi(0x10, 0, 0, 0)")
    look = "(time.sleep_us({}), pins['ADC_DRDY'].value(), spi(0x10, 0, 0, 0))[1:]"
    early, late = sim.do(f"(spi(0x40, 0x55, 8), {look.format(50_000)}, {look.format(20)})[1:]")
    assert early == [1, stale]
    assert late[0] == 0
    assert late[1] != stale


def test_an_open_probe_clips_high_and_a_short_low(sim):
    sim.do("@fault bucket-probe-open jacket-probe-short")
    assert (sim.do(BUCKET), sim.do(JACKET)) == (0x7FFFFF, -0x800000)
    assert sim.do("@fault probes-swapped", BUCKET) == -0x800000


def test_the_pga_hides_an_open_probe_by_leaving_its_common_mode_range(sim):
    assert sim.do("@fault bucket-probe-short", "convert(0x04, 0, 0x50, 0)") > -0x7FFFFF * 0.9


def test_frozen_dead_and_noisy_parts(sim):
    last = sim.do(BUCKET, "@fault bucket-probe-frozen", BUCKET)
    assert sim.do("@load", "@wait 20", BUCKET) == last
    assert sim.do(JACKET) != sim.do(JACKET)
    last = sim.do("@clear", JACKET)
    assert sim.do("@fault adc-frozen", BUCKET) == last
    sim.do("@clear", "@fault jacket-probe-noisy")
    assert stdev(microvolts(sim, 4, "0x55, 0, 0x50")) > 500
    assert sim.do("@fault adc-dead", "spi(8)", "@wait 1", "pins['ADC_DRDY'].value()") == 1


def test_a_moved_probe_follows_its_new_surroundings():
    with Puppet() as sim:
        per_k = 0.0206 / 2.048 * 4 * 2**23
        sim.do("@wait 300")
        assert sim.do(JACKET) - sim.do(BUCKET) > 5 * per_k
        sim.do("@probes together", "@wait 40")
        assert sim.do(BUCKET) - sim.do(JACKET) == pytest.approx(0.03 * per_k, rel=0.1)
        sim.do("@probes apart", "@fault jacket-probe-out", "@wait 400")
        assert abs(sim.do(JACKET) - sim.do(BUCKET)) < per_k


def test_the_wrong_spi_mode_gets_nothing(sim):
    assert sim.do("bus = machine.SPI(0, 1000000, phase=0)", "spi(0x20, 0)") == [255, 255]

from adiabat.core.thermometry import Thermistor
from portable.approx import close

CURVE = Thermistor(1.0295e-3, 2.391e-4, 1.568e-7, 10000)


def test_the_published_table_is_met():
    for ohm, celsius in ((15130, 15), (12260, 20), (10000, 25), (8194, 30), (6752, 35)):
        close(CURVE.celsius(ohm / (ohm + 10000) - 0.5), celsius, 0.03)


def test_rounding_adds_under_20_microkelvin_to_a_difference():
    # Steinhart-Hart as written, in 50-digit decimals: microkelvins from the first code.
    worked = (
        (851003, 0),
        (850970, 96),
        (600011, 734778),
        (340007, 1498238),
        (17, 2500725),
        (-33, 2500873),
        (-170003, 3004055),
        (-420013, 3746924),
        (-777777, 4816274),
        (-1200001, 6089165),
    )
    first_c = CURVE.celsius(worked[0][0] / 2**25)
    for code, microkelvin in worked:
        close((CURVE.celsius(code / 2**25) - first_c) * 1e6, microkelvin, 20)

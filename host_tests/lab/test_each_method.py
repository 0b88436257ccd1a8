"""Whole determinations on the simulator, under each method with each jacket that it allows."""

import pytest

from adiabat import methods
from adiabat_tools.sim.session import Session
from support.studies import calibrate

PAIRS = [(name, jacket) for name in methods.NAMES for jacket in methods.load(name).JACKETS]


@pytest.mark.parametrize(("method", "jacket"), PAIRS)
def test_one_calibration_measures_18_and_30_kj_within_a_thousandth(method, jacket):
    with Session(rig=jacket, runtime="cpython") as session:
        session.insist(f"set method={method} jacket={jacket}")
        calibrate(session)
        for value_j_g in (22500, 37500):
            result = session.determine("run mass=0.8", mass=0.8, value=value_j_g)
            assert result["gross_j_g"] == pytest.approx(value_j_g, rel=0.001)

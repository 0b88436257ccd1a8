"""A few cuts through the whole simulated instrument. test_flash.py cuts at every write."""

import pytest

from adiabat.errors import Refused
from adiabat_tools.sim.session import Session


def listed(session):
    return {run["run"]: run for run in session.insist("list")["runs"]}


def test_the_instrument_starts_after_each_cut_with_all_that_it_confirmed():
    with Session() as session:
        session.determine("calibrate mass=1")
        first = session.determine("run id=coal mass=1", value=28000)
        sulfur = None
        for cut in (1, 2, 3, 4, 5, 8):
            session.bench(f"@power-cut after={cut}" + " torn=yes" * (cut % 2))
            with pytest.raises(Refused, match="No reply"):
                for percent in range(1, 9):
                    sent = cut + percent / 10
                    session.insist(f"finish 2 sulfur={sent}")
                    sulfur = sent
            session.bench("@wait 5")
            assert session.insist("status")["state"] == "idle"
            found = listed(session)[2]
            assert found.get("sulfur_percent") in (sulfur, sent)
            assert found["rise_k"] == first["rise_k"]
            sulfur = found.get("sulfur_percent")


def test_a_run_cut_off_while_it_is_stored_is_interrupted_and_keeps_its_number():
    with Session() as session:
        for step in ("@load", "calibrate mass=1", "@wait ready", "@fire", "@wait 60"):
            session.insist(step)
        session.bench("@power-cut after=1 torn=yes")
        session.bench("@wait 900")
        assert listed(session)[1]["status"] == "interrupted"
        assert session.determine("calibrate mass=1")["run"] == 2

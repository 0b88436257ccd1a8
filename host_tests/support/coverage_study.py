"""How often a result's 95 % interval holds the simulator's truth, with a chemist's errors added.

The errors are normal, of the sizes that the default settings state.
"""

import random

from adiabat.setting_keys import SETTINGS
from adiabat_tools.sim.session import Session
from support.studies import BENZOIC_J_G, commission

TITRANT_J_ML = 4.2


def _run(session, chance, verb, value_j_g, burn_s):
    def misread(true, setting):
        return chance.gauss(true, SETTINGS[setting].default)

    mass_g, acid_j, wire_j = (chance.uniform(*ends) for ends in ((0.8, 1.1), (25, 60), (60, 90)))
    load = f"@load mass={mass_g} value={value_j_g} wire={wire_j} acid={acid_j} burn={burn_s}"
    start = f"{verb} mass={misread(mass_g, 'mass_sd'):.5f}"
    for step in (load, start, "@wait ready", "@fire", "@wait done"):
        session.insist(step)
    acid_ml, wire_j = misread(acid_j / TITRANT_J_ML, "acid_sd"), misread(wire_j, "wire_sd")
    return session.insist(f"finish acid={acid_ml:.2f} wire={wire_j:.2f}J")


def laboratory(seed, calibrations, samples, runtime="cpython"):
    """(error, stated uncertainty) in J/g for each sample of one instrument and one bottle."""
    chance = random.Random(seed)
    bottle_j_g = chance.gauss(BENZOIC_J_G, SETTINGS["standard_sd"].default)
    found = []
    with Session(seed=seed, runtime=runtime) as session:
        commission(session, calibrations=0)
        for _ in range(calibrations):
            _run(session, chance, "calibrate", bottle_j_g, 12)
        for _ in range(samples):
            value_j_g = chance.randint(18000, 32000)
            result = _run(session, chance, "run", value_j_g, chance.randint(6, 25))
            found.append((result["gross_j_g"] - value_j_g, result["uncertainty_j_g"]))
    return found

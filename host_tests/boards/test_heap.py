"""A whole determination on the Unix port, in no more heap than a Pico has.

docs/hardware.md derives the limit. The firmware is compiled as for a board, since compiling
sources would need heap that a flashed board does not.
"""

import pytest

from adiabat.errors import Refused
from adiabat_tools.flash import image
from adiabat_tools.sim.session import Session
from support.runtimes import needs_micropython

PICO_HEAP_BYTES = 245_952
# The same firmware after boot, on the Unix port and on the emulated Pico. Pointers double, and
# strings and bytecode do not.
WIDENING = 250_208 / 167_936

pytestmark = needs_micropython


@pytest.fixture(scope="module")
def determine(tmp_path_factory):
    """Calibrates, then prints that report during a sample's run, in so much of a Pico's heap."""
    folder = tmp_path_factory.mktemp("firmware")
    for name, data in image.compiled(image.firmware_sources()).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    with Session(firmware=folder) as session:
        simulator_bytes = session.bench("@heap")["simulator_bytes"]

    def within(pico_bytes):
        heap = round(simulator_bytes + WIDENING * pico_bytes)
        with Session(firmware=folder, heap=heap) as session:
            session.determine("calibrate mass=1")
            for line in ("@load value=30000", "run id=coal mass=1", "@wait 30", "report 1"):
                session.insist(line)
            for line in ("@wait ready", "@fire", "@wait done"):
                session.insist(line)
            return session.insist("finish wire=75J acid=35J")["gross_j_g"]

    return within


def test_a_determination_fits_the_heap_of_a_pico(determine):
    assert determine(PICO_HEAP_BYTES) == pytest.approx(30000, rel=0.001)


def test_the_limit_is_tight_enough_to_fail(determine):
    with pytest.raises(Refused):
        determine(0.65 * PICO_HEAP_BYTES)

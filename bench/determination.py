"""An instrument as it comes: error after one calibration, and the simulator's speed."""

import time

from adiabat import methods
from adiabat_tools.sim import runtimes
from adiabat_tools.sim.session import Session
from support.studies import calibrate, errors_after_one_calibration


def main():
    for runtime in runtimes.available():
        with Session(runtime=runtime) as session:
            started = time.monotonic()
            calibrate(session)
            speed = session.truth()["time_s"] / (time.monotonic() - started)
        worst = max(
            abs(error)
            for seed in range(10)
            for error in errors_after_one_calibration((15000, 25000, 35000), seed, runtime)
        )
        print(f"{runtime}: worst error {worst:.4f} % over ten seeds; {speed:.0f} times real time")
    for name in methods.NAMES:
        for jacket in methods.load(name).JACKETS:
            found = errors_after_one_calibration((18000, 30000), rig=jacket, method=name)
            print(f"{name}, {jacket}: {found[0]:+.4f} % at 18 kJ, {found[1]:+.4f} % at 30 kJ")


if __name__ == "__main__":
    main()

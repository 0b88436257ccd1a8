"""How fast the simulator starts and runs, with the real firmware, on each runtime."""

import time

from adiabat_tools.sim import runtimes
from adiabat_tools.sim.session import Session

TRIALS = 3  # the best is shown, since other programs can only slow a trial down


def trial(runtime: str) -> tuple[float, float]:
    """Seconds to the first reply, and simulated seconds to each real one in a calibration."""
    start_s = time.perf_counter()
    with Session(runtime=runtime) as session:
        ready_s = time.perf_counter()
        session.determine("calibrate mass=1")
        return ready_s - start_s, session.truth()["time_s"] / (time.perf_counter() - ready_s)


def main() -> None:
    print(f"{'Runtime':<14}{'Start, s':>10}{'Times real time':>18}")
    for runtime in runtimes.available():
        starts_s, speeds = zip(*(trial(runtime) for _ in range(TRIALS)), strict=True)
        print(f"{runtime:<14}{min(starts_s):>10.2f}{max(speeds):>18.0f}")


if __name__ == "__main__":
    main()

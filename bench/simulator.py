"""How fast the simulator starts and runs, with the real firmware, on each runtime."""

import os

from adiabat_tools.sim import runtimes
from adiabat_tools.sim.session import Session

TRIALS = 3  # the best is shown, since other programs can only slow a trial down


def trial(runtime: str, calibrate: bool) -> tuple[float, float]:
    """Seconds of processor time, the simulator's process included, and simulated seconds."""
    before_s = sum(os.times()[:4])
    with Session(runtime=runtime) as session:
        if calibrate:
            session.determine("calibrate mass=1")
        simulated_s = session.truth()["time_s"]
    return sum(os.times()[:4]) - before_s, simulated_s


def main() -> None:
    print(f"{'Runtime':<14}{'Start, s':>10}{'Times real time':>18}")
    for runtime in runtimes.available():
        start_s, _ = min(trial(runtime, calibrate=False) for _ in range(TRIALS))
        used_s, simulated_s = min(trial(runtime, calibrate=True) for _ in range(TRIALS))
        print(f"{runtime:<14}{start_s:>10.2f}{simulated_s / (used_s - start_s):>18.0f}")


if __name__ == "__main__":
    main()

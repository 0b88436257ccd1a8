"""An instrument as it comes: its error after one calibration."""

from adiabat import methods
from adiabat_tools.sim import runtimes
from support.studies import errors_after_one_calibration


def main():
    for runtime in runtimes.available():
        worst = max(
            abs(error)
            for seed in range(10)
            for error in errors_after_one_calibration((15000, 25000, 35000), seed, runtime)
        )
        print(f"{runtime}: worst error {worst:.4f} % over ten seeds")
    for name in methods.NAMES:
        for jacket in methods.load(name).JACKETS:
            found = errors_after_one_calibration((18000, 30000), rig=jacket, method=name)
            print(f"{name}, {jacket}: {found[0]:+.4f} % at 18 kJ, {found[1]:+.4f} % at 30 kJ")


if __name__ == "__main__":
    main()

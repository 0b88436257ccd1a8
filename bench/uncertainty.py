"""How often the stated 95 % uncertainty covers the truth, over 200 simulated samples."""

from statistics import median

from support.coverage_study import laboratory

CALIBRATIONS = (1, 2, 3, 5, 10)
LABORATORIES = 5  # for each count of calibrations, each with its own errors
SAMPLES = 8


def describe(name, outcomes):
    covered = sum(abs(error) <= stated for error, stated in outcomes)
    stated_j_g = median(stated for _, stated in outcomes)
    share = 100 * covered / len(outcomes)
    print(f"{name:<16} {covered} of {len(outcomes)} ({share:.1f} %), median U {stated_j_g:.1f} J/g")


def main():
    everything = []
    for count in CALIBRATIONS:
        seeds = range(100 * count, 100 * count + LABORATORIES)
        outcomes = [found for seed in seeds for found in laboratory(seed, count, SAMPLES)]
        describe(f"{count} calibrations", outcomes)
        everything += outcomes
    describe("all", everything)


if __name__ == "__main__":
    main()

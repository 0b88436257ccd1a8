"""Coverage of the 95 % interval. bench/uncertainty.py has the full study on the simulator."""

import math
import random

from support.bench_lab import CAPACITY_J_K, BenchLab
from support.coverage_study import laboratory


def test_errors_on_the_simulator_are_of_the_size_that_is_stated():
    outcomes = laboratory(seed=1, calibrations=1, samples=4)
    ratios = [2 * error / stated for error, stated in outcomes]
    assert 0.3 < math.sqrt(sum(ratio**2 for ratio in ratios) / len(ratios)) < 2


def test_the_interval_covers_the_truth_despite_scatter_that_no_setting_states(tmp_path):
    chance = random.Random(1)

    def burn(lab, kind, value_j_g):
        capacity_j_k = chance.gauss(CAPACITY_J_K, 1.2)  # a bucket filled to within 0.5 g
        rise_k = chance.gauss(value_j_g / capacity_j_k, 0.00012)
        return lab.burn(kind, rise_k, {"mass": f"{chance.gauss(1, 0.0001):.5f}"})

    covered = 0
    for number in range(20):
        lab = BenchLab(tmp_path / str(number))
        bottle_j_g = chance.gauss(26454, 1.5)
        for _ in range(10):
            burn(lab, "calibration", bottle_j_g)
        for _ in range(10):
            result = burn(lab, "sample", 25000)
            covered += abs(result["gross_j_g"] - 25000) <= result["uncertainty_j_g"]
    assert 0.90 <= covered / 200 <= 0.99

"""Two thermistors in their bridges, from the water's temperature to the voltage at the ADC."""

from math import exp, sqrt

from .heat import Calorimeter
from .linear import lag_weights
from .noise import Noise
from .supply import STEP_S, STEP_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BRIDGE_V = 2.048

# The 44031 curve, 1/T = A + B ln R + C (ln R)^3, as a cubic to be solved for ln R.
_A, _B, _C = 1.0295e-3, 2.391e-4, 1.568e-7
_THIRD = _B / (3 * _C)
_THIRD_CUBED = _THIRD**3

# What the faults do: plausible, not measured.
IN_AIR_LAG_S = 40.0
UNSTIRRED_LAG_S = 20.0
LOOSE_CONTACT_SD_K = 0.05


def resistance_ohm(bead_c: float) -> float:
    half = (1 / (bead_c + 273.15) - _A) / (2 * _C)
    root = (half + sqrt(half * half + _THIRD_CUBED)) ** (1 / 3)
    return exp(root - _THIRD / root)


class Probe:
    def __init__(self, name: str, rig: "dict[str, Any]", arm_ohm: float, start_c: float) -> None:
        self.name = name
        self._arm_ohm = arm_ohm
        self._lag_s = rig["probes"]["lag_s"]
        self._self_heating = BRIDGE_V**2 / arm_ohm / rig["probes"]["self_heating_w_k"]
        self._share = 0.5  # of the bridge supply, across the bead
        self._bead_c = self._around_c = start_c
        self._change_k = 0.0
        self.disturb(set(), 0.0)

    def disturb(self, faults: set[str], extra_lag_s: float) -> None:
        prefix = self.name + "-probe-"
        self.in_air = prefix + "out" in faults
        self.noisy = prefix + "noisy" in faults
        self.frozen = prefix + "frozen" in faults
        self._forced = 0.5 if prefix + "open" in faults else 0.0
        if prefix + "short" in faults:
            self._forced = -0.5
        lag_s = IN_AIR_LAG_S if self.in_air else self._lag_s + extra_lag_s
        self._left, self._mean_left = lag_weights(lag_s, STEP_S)

    def follow(self, around_c: float) -> None:
        """One step of the lag, exact for surroundings that change linearly within it."""
        before_c, was_c = self._bead_c, self._around_c
        bead_c = around_c + (before_c - was_c) * self._left - (around_c - was_c) * self._mean_left
        self._bead_c, self._around_c, self._change_k = bead_c, around_c, bead_c - before_c

    def bridge_v(self, steps_ahead: float, error_k: float) -> float:
        if self._forced:
            return self._forced * BRIDGE_V
        share = self._share
        error_k += self._self_heating * share * (1 - share)
        ohm = resistance_ohm(self._bead_c + self._change_k * steps_ahead + error_k)
        self._share = share = ohm / (ohm + self._arm_ohm)
        return (share - 0.5) * BRIDGE_V


class Probes:
    def __init__(
        self, rig: "dict[str, Any]", arm_ohm: float, heat: Calorimeter, noise: Noise
    ) -> None:
        self._heat, self._noise = heat, noise
        self._bucket = Probe("bucket", rig, arm_ohm, heat.water_c)
        self._jacket = Probe("jacket", rig, arm_ohm, heat.jacket_c)
        self._offset_k = rig["probes"]["jacket_offset_k"]
        self._mixing_steps = rig["bucket"]["mixing_noise_s"] / STEP_S
        self._memory_us = max(rig["bucket"]["mixing_memory_s"] * 1e6, 1.0)
        self._eddy = noise.gauss()  # an Ornstein-Uhlenbeck process with unit variance
        self._eddy_us = self._stepped_us = 0
        self.together = False
        self.disturb(set())

    def disturb(self, faults: set[str]) -> None:
        self._bucket.disturb(faults, UNSTIRRED_LAG_S if "stirrer-stopped" in faults else 0.0)
        self._jacket.disturb(faults, 0.0)
        self.plugged = [self._bucket, self._jacket]  # into AIN0-AIN1 and AIN2-AIN3
        if "probes-swapped" in faults:
            self.plugged.reverse()

    def step(self, end_us: int) -> None:
        heat, bucket, jacket = self._heat, self._bucket, self._jacket
        self._stepped_us = end_us
        bucket.follow(heat.room_c if bucket.in_air else heat.water_c)
        if jacket.in_air:
            jacket.follow(heat.room_c)
        else:
            jacket.follow(heat.water_c if self.together else heat.jacket_c)

    def bridge_v(self, bridge: int, at_us: int) -> float:
        """The output of a bridge at a time near the last step."""
        probe = self.plugged[bridge]
        if probe is self._jacket:
            error_k = self._offset_k
        else:
            kept = exp(-abs(at_us - self._eddy_us) / self._memory_us)
            self._eddy_us = at_us
            self._eddy = self._eddy * kept + sqrt(1 - kept * kept) * self._noise.gauss()
            error_k = self._eddy * self._mixing_steps * self._heat.water_change_k
        if probe.noisy:
            error_k += LOOSE_CONTACT_SD_K * self._noise.gauss()
        ahead_us = at_us - self._stepped_us
        return probe.bridge_v(ahead_us / STEP_US if ahead_us > -1_000_000 else 0.0, error_k)

"""The bucket water's temperature and slope, from a probe that sits in imperfectly mixed water.

A two-state Kalman filter. Mixing noise grows with the slope, so the filter trusts the probe
less in a rapid rise. At firing it is told to expect a burn, and how little it knows of it.
"""

BURN_S = 16  # a typical burn: CEN/TS 15400 A.4 gives 10 to 25 s
DOUBT_S = 45  # by now the probe has shown what the burn was like
MIXING_S = 1.0  # the reading's error, in seconds' worth of the slope
READING_SD_K = 0.0001
BURN_DOUBT = 2.5  # random change of the slope per root second, as a share of its expected peak
SLOPE_DOUBT = 0.04  # the same at any time, as a share of the present slope
QUIET_DOUBT_K_S = 0.00001


class WaterEstimator:
    def __init__(self, start_c: float, step_s: float, settling_s: float) -> None:
        self.water_c = start_c
        self.slope_k_s = 0.0
        self._step_s = step_s
        self._settling_s = settling_s
        self._burn_k_s2 = 0.0  # how fast the burn should now be steepening the slope
        self._doubt_k_s = 0.0
        self._covariance = (READING_SD_K**2, 0.0, 0.001**2)

    def expect_burn(self, rise_k: float) -> None:
        peak_k_s = rise_k / self._settling_s
        self._burn_k_s2 = peak_k_s / BURN_S
        self._doubt_k_s = BURN_DOUBT * peak_k_s

    @property
    def curvature_k_s2(self) -> float:
        """The burn steepens the curve; the bomb's giving up its heat flattens it."""
        return self._burn_k_s2 - self.slope_k_s / self._settling_s

    def add(self, reading_c: float) -> None:
        step = self._step_s
        water = self.water_c + self.slope_k_s * step
        slope = self.slope_k_s + self.curvature_k_s2 * step
        self._burn_k_s2 *= 1 - step / BURN_S
        self._doubt_k_s *= 1 - step / DOUBT_S

        of_water, shared, of_slope = self._covariance
        of_water += step * (2 * shared + step * of_slope)
        shared += step * of_slope
        doubt = self._doubt_k_s + SLOPE_DOUBT * abs(slope) + QUIET_DOUBT_K_S
        of_slope += step * doubt * doubt

        noise = READING_SD_K**2 + MIXING_S**2 * (slope * slope + of_slope)
        water_gain = of_water / (of_water + noise)
        slope_gain = shared / (of_water + noise)
        surprise = reading_c - water
        self.water_c = water + water_gain * surprise
        self.slope_k_s = slope + slope_gain * surprise
        self._covariance = (water_gain * noise, slope_gain * noise, of_slope - slope_gain * shared)

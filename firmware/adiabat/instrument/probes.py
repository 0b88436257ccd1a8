"""The two probes: conversions in turn, each checked for electrical faults, then averaged."""

from adiabat.core.thermometry import Thermistor
from adiabat.drivers.ads1220 import CODES_PER_REFERENCE, FULL_SCALE, Ads1220
from adiabat.hints import Any

CODES_PER_K = 340000  # near 25 °C; only used to scale limits
NOISE_LIMIT = CODES_PER_K // 100  # 0.01 K
BURN_NOISE_LIMIT = 20 * NOISE_LIMIT

# Each probe is read five times a second, so these all take under 4 s.
CLIPPED_READINGS = 3
FROZEN_READINGS = 15
NOISY_SCORE = 18
BAD_CONVERSIONS = 10


class Probe:
    """One bridge. `fault` is None, "open", "short", "frozen" or "noisy"."""

    def __init__(self) -> None:
        self.code = 0
        self.fault: str | None = None
        self.doubted = True  # the last reading, at least, was not to be trusted
        self.mixing_limit = 0  # what imperfect mixing may add to the noise, after a burn
        self._step = self._bend = 0
        self._clipped = self._frozen = self._noisy = 0
        self._sum = self._count = 0

    def add(self, code: int) -> None:
        step = code - self.code
        self.code = code
        if not -FULL_SCALE < code < FULL_SCALE:
            self.doubted = True
            self._clipped += 1
            if self._clipped >= CLIPPED_READINGS:
                self.fault = "open" if code > 0 else "short"
            return
        self._clipped = 0
        self._frozen = 0 if step else self._frozen + 1
        # Noise bends the curve one way and then the other. Moving a probe bends it only once.
        bend = step - self._step
        if abs(bend) > NOISE_LIMIT + self.mixing_limit and (bend > 0) != (self._bend > 0):
            self._noisy = min(self._noisy + 3, NOISY_SCORE + 8)
        elif self._noisy:
            self._noisy -= 1
        self._step, self._bend = step, bend
        if self._frozen >= FROZEN_READINGS:
            self.fault = "frozen"
        else:
            self.fault = "noisy" if self._noisy >= NOISY_SCORE else None
        self.doubted = self._frozen > 3 or self._noisy > 6
        self._sum += code
        self._count += 1

    def mean_imbalance(self) -> float | None:
        """Of the readings since the last call."""
        total, count = self._sum, self._count
        self._sum = self._count = 0
        return total / (count * CODES_PER_REFERENCE) if count else None


class Probes:
    """`bucket_c` and `jacket_c` are None until a probe has been read, and while it is faulty."""

    def __init__(self, adc: Ads1220, bridge_ohm: float) -> None:
        self.adc = adc
        self._bridge_ohm = bridge_ohm
        self.bucket, self.jacket = Probe(), Probe()
        self.bucket_c: float | None = None
        self.jacket_c: float | None = None
        self.adc_fault: str | None = None
        self._channel = 0
        self._spoiled = False
        self._bad = 0
        adc.reset()
        adc.start(0)

    def configure(self, settings: Any) -> None:
        self._bucket_curve, self._jacket_curve = (
            Thermistor(
                settings[probe + "_a"],
                settings[probe + "_b"],
                settings[probe + "_c"],
                self._bridge_ohm,
            )
            for probe in ("bucket", "jacket")
        )
        self._offset_k = settings["probe_offset"]

    def spoil(self) -> None:
        """Drop the conversion under way: a flash write is about to load the supply."""
        self._spoiled = True

    def expect_burn(self) -> None:
        self.bucket.mixing_limit = BURN_NOISE_LIMIT

    def step(self) -> None:
        adc = self.adc
        if not adc.ready():
            # One late conversion is no fault: a step can follow closely on a late one.
            self._bad += 1
            if self._bad < BAD_CONVERSIONS:
                return
            self.adc_fault = "adc-silent"
        else:
            code = adc.read()
            if not adc.kept_its_registers():
                self.adc_fault = "adc-reset"
            else:
                self.adc_fault, self._bad = None, 0
                if not self._spoiled:
                    (self.jacket if self._channel else self.bucket).add(code)
        self._spoiled = False
        self._channel ^= 1
        adc.start(self._channel)

    def trusted(self, jacket_too: bool) -> bool:
        """Nothing is even suspected, as firing demands."""
        doubted = self.bucket.doubted or (jacket_too and self.jacket.doubted)
        return not (doubted or self.adc_fault or self._bad > 1)

    def tick(self) -> None:
        self.bucket.mixing_limit = self.bucket.mixing_limit * 199 // 200  # fades in 100 s
        self.bucket_c = self._celsius(self.bucket, self._bucket_curve, 0.0, self.bucket_c)
        self.jacket_c = self._celsius(
            self.jacket, self._jacket_curve, self._offset_k, self.jacket_c
        )

    def _celsius(
        self, probe: Probe, curve: Thermistor, offset_k: float, last_c: float | None
    ) -> float | None:
        imbalance = probe.mean_imbalance()
        if probe.fault or self.adc_fault:
            return None
        return last_c if imbalance is None else curve.celsius(imbalance) - offset_k

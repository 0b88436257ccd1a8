"""The two probes: conversions in turn, each checked for electrical faults, then averaged."""

from adiabat.core.thermometry import Thermistor
from adiabat.drivers.ads1220 import CODES_PER_REFERENCE, FULL_SCALE, Ads1220
from adiabat.hints import Any

CODES_PER_K = 340000  # near 25 °C; only used to scale limits
NOISE_LIMIT = CODES_PER_K // 100  # 0.01 K
ONSET_NOISE_LIMIT = 30 * NOISE_LIMIT
LIVELY = 16  # four times the mean change between readings; the datasheet's noise gives 80

# Each probe is read five times a second, so these take about 2 s at most.
CLIPPED_READINGS = 3
FROZEN_READINGS = 10
ADC_FROZEN = FROZEN_READINGS - 3  # so that the converter is blamed before a probe is
NOISY_SCORE = 18
BAD_CONVERSIONS = 10


class Probe:
    """One bridge. `fault` is None, "open", "short", "frozen" or "noisy"."""

    def __init__(self) -> None:
        self.code = 0
        self.fault: str | None = None
        self.doubted = True  # the last reading, at least, was not to be trusted
        self.mixing_limit = 0  # what imperfect mixing may add to the noise
        self.repeats = 0  # of the same code
        self._step = self._bend = self._motion = 0
        self._clipped = self._noisy = 0
        self._sum = self._count = 0

    def add(self, code: int) -> None:
        step = code - self.code
        self.code = code
        if not -FULL_SCALE < code < FULL_SCALE:
            self.doubted = True
            self.repeats = 0
            self._clipped += 1
            if self._clipped >= CLIPPED_READINGS:
                self.fault = "open" if code > 0 else "short"
            return
        self._clipped = 0
        if step:
            self.repeats = 0
            self._motion += min(abs(step), 2 * LIVELY) - (self._motion >> 2)
        else:
            self.repeats += 1
        # A very quiet converter may come to rest on one code, but not all of a sudden.
        frozen = self.repeats if self._motion > LIVELY else 0
        # Noise bends the curve one way and then the other. Moving a probe bends it only once.
        bend = step - self._step
        if abs(bend) <= NOISE_LIMIT + self.mixing_limit:
            if self._noisy:
                self._noisy -= 1
        elif (bend > 0) != (self._bend > 0):
            self._noisy = min(self._noisy + 3, NOISY_SCORE + 4)
        self._step, self._bend = step, bend
        if frozen >= FROZEN_READINGS:
            self.fault = "frozen"
        elif self._noisy >= (NOISY_SCORE // 3 if self.fault == "noisy" else NOISY_SCORE):
            self.fault = "noisy"
        else:
            self.fault = None
        self.doubted = frozen > 3 or self._noisy > 6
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
        self._bad = self._recent = self._earlier = 0
        self.expect_slope()  # nothing is known of the water yet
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

    def expect_slope(self) -> None:
        """Mixing noise comes with a slope, before that slope has been measured."""
        self._onset_limit = self.bucket.mixing_limit = ONSET_NOISE_LIMIT

    def step(self) -> None:
        adc = self.adc
        if not adc.ready():
            # One late conversion is no fault: a step can follow closely on a late one.
            self._bad += 1
            if self._bad < BAD_CONVERSIONS:
                return
            self.adc_fault = "adc-reset" if adc.has_reset() else "adc-silent"
        else:
            code = adc.read()
            if not adc.kept_its_registers():
                self.adc_fault = "adc-reset"
            else:
                self.adc_fault, self._bad = None, 0
                if not self._spoiled:
                    (self.jacket if self._channel else self.bucket).add(code)
                bucket, jacket = self.bucket, self.jacket
                if bucket.code == jacket.code and min(bucket.repeats, jacket.repeats) >= ADC_FROZEN:
                    self.adc_fault = "adc-frozen"  # one code for both bridges: no probe's doing
        self._spoiled = False
        self._channel ^= 1
        adc.start(self._channel)

    def trusted(self, jacket_too: bool) -> bool:
        """Nothing is even suspected, as firing demands."""
        doubted = self.bucket.doubted or (jacket_too and self.jacket.doubted)
        return not (doubted or self.adc_fault or self._bad > 1)

    def tick(self) -> None:
        self.bucket_c = self._celsius(self.bucket, self._bucket_curve, 0.0, self.bucket_c)
        self.jacket_c = self._celsius(
            self.jacket, self._jacket_curve, self._offset_k, self.jacket_c
        )
        self._allow_for_mixing()

    def _allow_for_mixing(self) -> None:
        """Water that is warming is unevenly mixed: allow the bucket 5 s worth of its slope."""
        bucket = self.bucket
        if bucket.fault in ("open", "short") or not self._earlier:
            self._recent = self._earlier = bucket.code
        self._recent += (bucket.code - self._recent) >> 2
        self._earlier += (self._recent - self._earlier) >> 4  # 8 s behind
        self._onset_limit = self._onset_limit * 15 >> 4
        bucket.mixing_limit = self._onset_limit + (abs(self._recent - self._earlier) * 5 >> 3)

    def _celsius(
        self, probe: Probe, curve: Thermistor, offset_k: float, last_c: float | None
    ) -> float | None:
        imbalance = probe.mean_imbalance()
        if probe.fault or self.adc_fault:
            return None
        return last_c if imbalance is None else curve.celsius(imbalance) - offset_k

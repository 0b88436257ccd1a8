"""A lab on a store in a folder, fed with measurements from an ideal calorimeter."""

from adiabat.hints import finished
from adiabat.lab.lab import Lab
from adiabat.records.dates import DAY_S, from_text
from adiabat.records.store import Store
from adiabat.settings import Settings

CAPACITY_J_K = 10250
FINDINGS = {"wire": "75J", "acid": "35J"}


class Calendar:
    def __init__(self):
        self.seconds = from_text("2027-03-01T09:00")

    def now(self):
        return self.seconds

    def pass_days(self, days):
        self.seconds += days * DAY_S


def measurement(rise_k, **changes):
    found = {
        "jacket": "adiabatic",
        "rise_method": "adiabatic",
        "corrections": "all",
        "rise_k": rise_k,
        "observed_rise_k": rise_k + 0.002123456,
        "drift_correction_k": -0.002345678,
        "head_correction_k": 0.0001234567,
        "settling_correction_k": 0.0000987655,
        "rise_sd_k": 0.0001234567,
        "start_c": 22.51234,
        "final_c": 22.51234 + rise_k,
        "elapsed_s": 486,
        "fore_s": 120,
        "settling_s": 67.12345,
        "stirring_k_min": 0.0002923456,
        "leak_per_min": 0.001987654,
        "peak_head_k": 0.08123456,
        "head_area_k_min": 0.05123456,
        "notes": [],
    }
    return found | changes


class BenchLab:
    """Each of the lab's jobs is a plain method here."""

    def __init__(self, folder):
        self.folder, self.clock = folder, Calendar()
        self.restart()

    def restart(self):
        self.store = Store(str(self.folder))
        self.settings = Settings(self.store, self.clock)
        self.lab = Lab(self.store, self.settings, self.clock)

    def __getattr__(self, name):
        return lambda *arguments: finished(getattr(self.lab, name)(*arguments))

    def set(self, **texts):
        return finished(self.settings.change(texts))

    def streamed(self, name, *arguments, **options):
        return [item for item in getattr(self.lab, name)(*arguments, **options) if item]

    def burn(self, kind, rise_k, inputs, **changes):
        run = self.begin(kind, inputs)["run"]
        self.fired(run)
        return self.conclude(run, measurement(rise_k, **changes), None)

    def calibrate(self, capacity_j_k=CAPACITY_J_K, mass_g=1.0, **inputs):
        rise_k = (mass_g * 26454 + 110) / capacity_j_k
        self.burn("calibration", rise_k, {"mass": str(mass_g)} | inputs)
        return self.finish(None, FINDINGS)

    def calibrate_daily(self, capacities):
        for capacity_j_k in capacities:
            result = self.calibrate(capacity_j_k)
            self.clock.pass_days(1)
        return result

    def measure(self, gross_j_g=27000, mass_g=1.0, changes=None, **inputs):
        rise_k = (mass_g * gross_j_g + 110) / CAPACITY_J_K
        self.burn("sample", rise_k, {"mass": str(mass_g)} | inputs, **(changes or {}))
        return self.finish(None, FINDINGS)


def warned(result, *words):
    return any(all(word in warning for word in words) for warning in result["warnings"])

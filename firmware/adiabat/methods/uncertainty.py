"""The uncertainty of a result, and the limits that results are held against."""

import math

from adiabat.hints import Any, Fields
from adiabat.methods.numbers import BTU_LB_J_G
from adiabat.methods.thermochemistry import sulfur_constant

COVERAGE = 2  # for 95 %
_RANGE_FACTORS = (2.8, 3.3, 3.6, 3.9, 4.0)  # 95 % range of 2 to 6 normal values, in deviations


def combined(parts: Any) -> float:
    return math.sqrt(sum([part * part for part in parts]))


def corrections_sd_j(values: Fields, found: Fields, method: Any) -> float:
    """Of the corrections that were made. One that was left out is an error, not an uncertainty."""
    parts = []
    if "acid_j" in found:
        parts.append(values["acid_sd"] * values["acid_j_ml"])
    if "wire_j" in found:
        parts.append(values["wire_sd"])
    if "sulfur_j" in found:
        parts.append(values["sulfur_sd"] * sulfur_constant(values, method) * values["mass"])
    for name in ("aid", "tape"):
        if found.get(name + "_j"):
            parts.append(values["mass_sd"] * values[name + "_value"])
            parts.append(values["aid_sd"] * values[name + "_mass"])
    return combined(parts)


def budget(parts: Any, unit: str) -> Fields:
    """Result keys from the standard uncertainties of calibration, rise, mass and corrections."""
    names = ("calibration", "rise", "mass", "corrections")
    found = {f"u_{name}_{unit}": abs(part) for name, part in zip(names, parts)}
    found["uncertainty_" + unit] = COVERAGE * combined(parts)
    return found


def limit_j_g(name: str, values: Fields, method: Any, gross_j_g: float, count: int = 2) -> float:
    """The limit `name` for the range of `count` results. E711 13.1 has a table instead of one."""
    limit = values[name]
    if limit is None:
        rows = [(abs(mean * BTU_LB_J_G - gross_j_g), sd) for mean, sd in method.PRECISION]
        limit = _RANGE_FACTORS[0] * min(rows)[1] * BTU_LB_J_G
    return float(limit * _RANGE_FACTORS[count - 2] / _RANGE_FACTORS[0])

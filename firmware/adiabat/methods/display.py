"""Calorific values as people read them: in their unit, rounded as the method says."""

from adiabat.hints import Any, Fields
from adiabat.methods import LEAST_BOMB_C, cite
from adiabat.methods.numbers import UNITS

_QUANTITIES = (
    ("gross", "Gross, constant volume"),
    ("gross_25c", "Gross at 25 C, constant volume"),
    ("gross_constant_pressure", "Gross, constant pressure"),
    ("net", "Net, constant pressure"),
    ("net_constant_volume", "Net, constant volume"),
)
_BASES = (
    ("", "as weighed"),
    ("_dry", "dry"),
    ("_received", "as received"),
    ("_daf", "dry ash-free"),
)


def in_unit(j_g: float, unit: str, method: Any, step_j_g: int = 1) -> str:
    """`unit` may be "auto", for the method's own."""
    unit = method.UNIT if unit == "auto" else unit
    value = round(j_g / step_j_g) * step_j_g if step_j_g > 1 else j_g
    value /= UNITS["J/g"].get(unit.lower(), 1)
    places = (2 if step_j_g >= 10 else 3) if unit == "MJ/kg" else 0
    return "{:.{}f} {}".format(value, places, unit)


def reported(j_g: float, unit: str, method: Any) -> str:
    return in_unit(j_g, unit, method, method.REPORT_STEP_J_G)


def value_rows(result: Fields, unit: str, method: Any, prefix: str = "") -> list[tuple[str, str]]:
    """(what it is, the value as reported) for each calorific value whose key has `prefix`."""
    rows = []
    for name, title in _QUANTITIES:
        for suffix, basis in _BASES:
            key = f"{prefix}{name}{suffix}_j_g"
            if key in result:
                rows.append((f"{title}, {basis}", reported(result[key], unit, method)))
    return rows


def term_rows(terms: list[Any], left_out: list[str]) -> list[tuple[str, str]]:
    """(name, working) for each correction."""
    rows = [(name, f"{joules:.2f} J  ({form.format(*of)})") for name, joules, form, of in terms]
    return rows + [(name, "not given, so taken as zero") for name in left_out]


def aligned(label: str, text: str) -> str:
    return f"  {label:<39} {text}"


def input_remarks(values: Fields, method: Any) -> list[str]:
    found, wire = [], values.get("wire") or values.get("wire_left")
    assumed = values["chromel_j_mm"] == method.CONSTANTS["chromel_j_mm"]
    by_length = wire and wire[1] == "mm" and values["wire_type"] == "chromel"
    if by_length and assumed and hasattr(method, "EXAMPLE_WIRE"):
        found = ["The wire is taken as that of CEN E.1, 2.69 J/cm. Set chromel_j_mm for your own."]
    wanted = hasattr(method, "TABLE_A") if "capacity" in values else "bomb_volume" in values
    if wanted and values.get("final_temp", 25) < LEAST_BOMB_C:
        equation = 10 if "capacity" in values else 4
        found.append(f"final_temp is too low for a bomb's, so D4809 Eq {equation} is not applied.")
    return found


def disagreement(range_j_g: float, limit_j_g: float, method: Any) -> str:
    return (
        f"The duplicates differ by {range_j_g:.0f} J/g, over the repeatability limit of "
        f"{limit_j_g:.0f} J/g{cite(method, 'repeatability')}. Run another."
    )

"""From a rise to a heat capacity or a gross value, with the corrections of every method.

`values` holds a method's constants and one burn's inputs. Each correction is a term:
(name, joules, its working as a format, the figures of that working).
"""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields
from adiabat.methods import LEAST_BOMB_C

_CRUCIBLE_J_G_K = {"platinum": 0.133, "quartz": 0.74, "steel": 0.45}  # CEN 9.6.2


def _product(name: str, amount: float, unit: str, joules_each: float) -> Any:
    return name, amount * joules_each, "{:.6g} {} x {:.6g} J/{}", (amount, unit, joules_each, unit)


def _fuse(name: str, material: str, measured: Any, values: Fields) -> Any:
    """D5865 Eq 2 and 3. Platinum melts and sets again, and gives nothing."""
    amount, unit = measured
    if unit == "J":
        return name, amount, "as given", ()
    constant = f"{material}_j_{unit}"
    joules_each = 0 if material == "platinum" else values[constant]
    if joules_each is None:
        raise Refused("missing", f"{name} by length needs {constant}. Set it, or give mg or J.")
    return _product(name, amount, unit, joules_each)


def _wire_burnt(values: Fields) -> Any:
    if "wire_left" not in values:
        return values.get("wire")
    (left, unit), (start, start_unit) = values["wire_left"], values["wire_start"]
    if unit != start_unit or left > start * 1.000001:
        raise Refused(
            "value",
            f"wire_left ({left:g} {unit}) cannot be taken from wire_start ({start:g} "
            f"{start_unit}). Check it, or give wire_start in the same measure.",
        )
    return max(start - left, 0), unit


def _acid(values: Fields) -> Any:
    if "acid" in values:  # D5865 10.6.1.1, D4809 11.3, E711 12.3, CEN Eq 8 and 18
        amount, unit = values["acid"]
        if unit == "J":
            return "acid", amount, "as given", ()
        return _product("acid", amount, "ml", values["acid_j_ml"])
    if "nitrate" in values:  # CEN Eq 15
        return _product("acid", values["nitrate"] * 1000, "mg", values["nitrate_j_mg"])
    if "hcl" in values:  # CEN Eq 17
        return _product("acid", values["carbonate_ml"] - values["hcl"], "ml", values["hcl_j_ml"])
    if "acid_slope" in values and "acid_intercept" in values:  # D5865 Eq 1
        figures = values["acid_slope"], values["rise"], values["acid_intercept"]
        volume_ml = max(figures[0] * figures[1] + figures[2], 0)
        working = "calculated, ({:.5g} x {:.5f} K {:+.5g}) ml x {:.6g} J/ml"
        return "acid", volume_ml * values["acid_j_ml"], working, figures + (values["acid_j_ml"],)
    return None


def _sulfur(values: Fields, method: Any) -> Any:
    if "sulfate" in values:  # CEN Eq 14
        return _product("sulfur", values["sulfate"] * 1000, "mg", values["sulfate_j_mg"])
    if "baoh2" in values and "hcl" in values:  # CEN Eq 16
        volume_ml = values["baoh2"] + values["hcl"] - values["carbonate_ml"]
        return _product("sulfur", volume_ml, "ml", values["baoh2_j_ml"])
    if "sulfur" not in values:
        return None
    figures = values["sulfur"], values["mass"], sulfur_constant(values, method)
    return "sulfur", figures[0] * figures[1] * figures[2], "{:g} % x {:.7g} g x {:g} J/g", figures


def sulfur_constant(values: Fields, method: Any) -> float:
    """Titration counts sulfuric acid as nitric, leaving less to correct (D5865 12.4)."""
    nitric_only = "nitrate" in values or "acid_slope" in values or hasattr(method, "DRY_BASIS")
    return float(
        values["sulfur_full_j_g" if nitric_only and "acid" not in values else "sulfur_j_g"]
    )


def corrections(values: Fields, method: Any) -> list[Any]:
    """The terms for all the heat that did not come from the sample itself."""
    wire = _wire_burnt(values)
    terms = [
        _acid(values),
        _sulfur(values, method),
        wire and _fuse("wire", values["wire_type"], wire, values),
        "cotton" in values and _fuse("cotton", "cotton", values["cotton"], values),
        values["ignition"] and ("ignition", values["ignition"], "as given", ()),
    ]
    for name in ("aid", "tape"):
        if name + "_mass" in values and name + "_value" in values:
            terms.append(_product(name, values[name + "_mass"], "g", values[name + "_value"]))
    return [term for term in terms if term]


def standard_factor(values: Fields) -> float:
    """D4809 Eq 4: from the certificate's conditions to the bomb's, if these were given."""
    for name in ("final_temp", "bomb_volume", "bomb_water", "oxygen"):
        if name not in values or values["final_temp"] < LEAST_BOMB_C:
            return 1.0
    litres = values["bomb_volume"] / 1000
    parts_per_million: float = (
        197 * (values["oxygen"] - 3.04)
        + 42 * (values["mass"] / litres - 3)
        + 30 * (values["bomb_water"] / litres - 3)
        - 45 * (values["final_temp"] - 25)
    )
    return 1 + 1e-6 * parts_per_million


def crucible_j_k(values: Fields) -> float:
    """CEN Eq 9 and 10: the water that a crucible stands in for, on the total-mass basis."""
    own_j_g_k = _CRUCIBLE_J_G_K.get(values.get("crucible_type", ""), 0)
    return float(values.get("crucible_mass", 0) * (values["water_j_g_k"] - own_j_g_k))


def summary(values: Fields, terms: list[Any], wanted: Any) -> Fields:
    """Each term by name, their sum, and those of `wanted` that were left out and so are zero."""
    found: Fields = {term[0] + "_j": float(term[1]) for term in terms}
    found["corrections_j"] = float(sum(found.values()))
    wanted = list(wanted) + [name for name in ("aid", "tape") if values.get(name + "_mass")]
    found["left_out"] = [name for name in wanted if name + "_j" not in found]
    return found


def heat_capacity(values: Fields, terms: list[Any]) -> Fields:
    """D5865 Eq 5, D4809 Eq 3, E711 Eq 1, CEN Eq 6 and 9."""
    found = summary(values, terms, ("acid", "wire"))
    found["standard_j_g"] = values["standard"] * standard_factor(values)
    found["energy_j"] = found["standard_j_g"] * values["mass"] + found["corrections_j"]
    found["capacity_j_k"] = found["energy_j"] / values["rise"] + crucible_j_k(values)
    return found


def gross_value(
    values: Fields, terms: list[Any], wanted: Any = ("acid", "sulfur", "wire")
) -> Fields:
    """D4809 Eq 5 and 9, E711 Eq 4, CEN Eq 20 and 21."""
    found = summary(values, terms, wanted)
    found["capacity_j_k"] = values["capacity"]
    found["energy_j"] = (values["capacity"] - crucible_j_k(values)) * values["rise"]
    found["gross_j_g"] = (found["energy_j"] - found["corrections_j"]) / values["mass"]
    return found

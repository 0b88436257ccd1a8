"""The figures of a measured run: its value, its uncertainty, and its limits."""

from adiabat.hints import Any, Fields, Job
from adiabat.lab.record import Record, headline
from adiabat.methods import CAPACITY_J_K, LEAST_RISE_K, bases, cite, thermochemistry, uncertainty


def _calibration(found: Fields, values: Fields, terms: list[Any], method: Any) -> Job:
    found.update(thermochemistry.heat_capacity(values, terms))
    yield
    shares = (
        values["standard_sd"] / values["standard"],
        found["rise_sd_k"] / values["rise"],
        values["mass_sd"] / values["mass"],
        uncertainty.corrections_sd_j(values, found, method) / found["energy_j"],
    )
    found.update(uncertainty.budget([found["capacity_j_k"] * share for share in shares], "j_k"))


def _sample(found: Fields, values: Fields, terms: list[Any], record: Record) -> Job:
    method, basis = record.method(), record.latest.get("basis") or {}
    if "capacity" in values:
        basis = {}
        found["warnings"].append("The heat capacity was typed in; its uncertainty is not counted.")
    elif basis:
        values["capacity"] = basis["capacity_j_k"]
    else:
        return
    wanted = ("acid", "wire") if record.kind == "tape" else ("acid", "sulfur", "wire")
    found.update(thermochemistry.gross_value(values, terms, wanted))
    yield
    if record.kind == "sample":
        found.update(bases.other_values(found["gross_j_g"], values, method))
        found["warnings"] += bases.remarks(found, values, method)
        yield
    heat_j_g, combined = found["energy_j"] / values["mass"], uncertainty.combined
    parts = (
        heat_j_g * combined((basis.get("mean_sd", 0), values["standard_sd"] / values["standard"])),
        heat_j_g * combined((basis.get("excess_sd", 0), found["rise_sd_k"] / values["rise"])),
        found["gross_j_g"] * values["mass_sd"] / values["mass"],
        uncertainty.corrections_sd_j(values, found, method) / values["mass"],
    )
    found.update(uncertainty.budget(parts, "j_g"))
    if "reference" in values:
        _against_reference(found, values, method)


def _against_reference(found: Fields, values: Fields, method: Any) -> None:
    """A certificate is for the dry material if its moisture is given, and otherwise as weighed."""
    error_j_g = found.get("gross_dry_j_g", found["gross_j_g"]) - values["reference"]
    limit_j_g = uncertainty.limit_j_g("reference_limit", values, method, values["reference"])
    found.update({"reference_j_g": values["reference"], "reference_error_j_g": error_j_g})
    found["reference_ok"] = abs(error_j_g) <= limit_j_g
    if not found["reference_ok"]:
        found["warnings"].append(
            f"The reference material is {error_j_g:+.0f} J/g from its certificate, and the limit "
            f"is {limit_j_g:.0f} J/g{cite(method, 'reference')}. Check the calibration."
        )


def _for_the_working(found: Fields, values: Fields, method: Any) -> None:
    """The steps between, so that the report can show them without loading the formulas."""
    values["crucible_j_k"] = thermochemistry.crucible_j_k(values)
    values["standard_factor"] = thermochemistry.standard_factor(values)
    values["dry_hydrogen"] = bases.dry_hydrogen(values, method)
    if "gross_25c_j_g" in found:
        values["factor_a"] = bases.factor_a(method, found["gross_j_g"])


def add(found: Fields, values: Fields, record: Record) -> Job:
    """Add the figures to `found`, and return the corrections' terms."""
    method = record.method()
    found.update(record.measurement)
    found.pop("notes", None)
    found.setdefault("rise_sd_k", 0.0)
    found.update({name + "_percent": values[name] for name in values["percentages"]})
    terms = thermochemistry.corrections(values, method)
    yield
    if not record.stands():
        return terms
    if not values["rise"] >= LEAST_RISE_K:
        found["warnings"].append("There was no rise, so there is no value.")
    elif record.kind == "calibration":
        yield from _calibration(found, values, terms, method)
    else:
        yield from _sample(found, values, terms, record)
    _for_the_working(found, values, method)
    return terms


def repeatability(values: Fields, method: Any, mean_j_g: float, count: int) -> Job:
    yield
    return uncertainty.limit_j_g("repeatability", values, method, mean_j_g, count)


def outcome(found: Fields, values: Fields, record: Record) -> Job:
    """The value to store, and None or [value, sd, final, acid_ml, reference_ok] for the bomb."""
    yield from add(found, values, record)
    value, calibration = found.get(headline(record.kind)), record.kind == "calibration"
    if value is None:
        return None, None
    value = round(value, 2)
    if not value or (calibration and not CAPACITY_J_K[0] <= value <= CAPACITY_J_K[1]):
        return value, None
    unit = "j_k" if calibration else "j_g"
    own = [found[f"u_{name}_{unit}"] for name in ("rise", "mass", "corrections")]
    acid_ml = found["acid_j"] / values["acid_j_ml"] if "acid" in values else None
    lacking = [n for n in found["left_out"] if n != "wire" or values["wire_type"] != "platinum"]
    final = 1 if not lacking else 2 if record.status == "final" else 0  # as in checks.Point
    sd = uncertainty.combined(own) / abs(value)
    return value, [value, sd, final, acid_ml, found.get("reference_ok")]

"""The part of a report that leads from the readings to the gross value or heat capacity."""

from adiabat.hints import Any, Fields
from adiabat.lab.record import Record
from adiabat.methods import cite, display

_RISE_ROWS = (
    ("rise_method", "Found by", "{}"),
    ("start_c", "Initial temperature", "{:.4f} C"),
    ("final_c", "Final (reference) temperature", "{:.4f} C"),
    ("observed_rise_k", "Observed rise", "{:.5f} K"),
    ("drift_correction_k", "Correction for drift", "{:+.5f} K"),
    ("head_correction_k", "Correction for the jacket's head", "{:+.5f} K"),
    ("settling_correction_k", "Correction for settling", "{:+.5f} K"),
    ("forecast_k", "Of that, the forecast's part", "{:+.5f} K"),
    ("rise_k", "Corrected rise", "{:.5f} K"),
    ("elapsed_s", "From firing to the end", "{:.0f} s"),
    ("fore_s", "Fore period", "{:.0f} s"),
    ("main_s", "Main period", "{:.0f} s"),
    ("after_s", "After period", "{:.0f} s"),
    ("dickinson_s", "From firing to Dickinson's time b", "{:.1f} s"),
    ("fore_mean_c", "Mean temperature, fore period", "{:.4f} C"),
    ("main_mean_c", "Mean temperature, main period", "{:.4f} C"),
    ("after_mean_c", "Mean temperature, after period", "{:.4f} C"),
    ("fore_drift_k_min", "Drift before firing", "{:+.5f} K/min"),
    ("after_drift_k_min", "Drift at the end", "{:+.5f} K/min"),
    ("stirring_k_min", "Stirring", "{:+.5f} K/min"),
    ("leak_per_min", "Leak constant", "{:.5f} /min"),
    ("peak_head_k", "Jacket's peak head", "{:.3f} K"),
    ("head_area_k_min", "Area of the head", "{:.3f} K min"),
)


def rise(found: Fields) -> list[Any]:
    return [(label, form.format(found[name])) for name, label, form in _RISE_ROWS if name in found]


def value(found: Fields, values: Fields, terms: list[Any], record: Record) -> list[Any]:
    method, basis = record.method(), record.latest.get("basis", {})
    rows = display.term_rows(terms, found["left_out"])
    rows.append(("Sum of corrections", "{:.2f} J".format(found["corrections_j"])))
    crucible_j_k = values["crucible_j_k"]
    if crucible_j_k:
        rows.append(("For the crucible, CEN Eq 9 and 21", f"{crucible_j_k:.2f} J/K"))
    if record.kind == "calibration":
        factor = values["standard_factor"]
        certified = "{:.7g} J/g".format(values["standard"])
        rows.append(("Benzoic acid", certified + f" x {factor:.6f} (D4809 Eq 4)" * (factor != 1)))
        text = "({standard_j_g:.2f} x {mass_g:.7g} + {corrections_j:.2f}) / {rise_k:.5f}"
        text += f" + {crucible_j_k:.2f}" * bool(crucible_j_k) + " = {capacity_j_k:.2f} J/K"
        return rows + [("Heat capacity" + cite(method, "capacity"), text.format(**found))]
    source = "as typed"
    if "capacity" not in record.texts:
        source = "on the line through" if basis.get("as_line") else "the mean of"
        source += " {count} calibrations, runs {first} to {run}"
        source = (source if basis["count"] > 1 else "from calibration run {run}").format(**basis)
    rows.append(("Heat capacity", "{:.2f} J/K, {}".format(found["capacity_j_k"], source)))
    if basis.get("as_line") and "capacity" not in record.texts:
        slope = basis["capacity_slope"]
        text = "{:.2f} {:+.3f} x rise, valid from {low_k:.3f} to {high_k:.3f} K"
        text = text.format(found["capacity_j_k"] - slope * found["rise_k"], slope, **basis)
        rows.append(("The line, CEN Eq 11", text))
    text = "({:.2f} x {rise_k:.5f} - {corrections_j:.2f}) / {mass_g:.7g} = {gross_j_g:.1f} J/g"
    text = text.format(found["capacity_j_k"] - crucible_j_k, **found)
    return rows + [("Gross" + cite(method, "gross"), text)]

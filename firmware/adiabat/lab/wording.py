"""A result's sentences: its marks, the conditions that it left, and its summary."""

from adiabat.hints import Any, Fields, Job
from adiabat.instrument import notes
from adiabat.lab import marks
from adiabat.lab.record import Record
from adiabat.methods import display, short_title

_RICHEST_J_G = 60000  # boron, at 59 kJ/g, is well above any hydrocarbon
_PROVISIONAL = ("provisional", "days", "scatter", "borrowed")
# What each quantity of a method's CONDITIONS is called, and its unit.
_QUANTITIES = {
    "standard_mass": ("The mass of benzoic acid", " g"),
    "sample_mass": ("The mass of sample", " g"),
    "start_shift": ("The starting temperature less the calibration's", " K"),
    "final_shift": ("The final temperature less the calibration's", " K"),
    "rise_shift": ("The rise less the calibration's", " K"),
    "final": ("The final temperature", " C"),
    "working_range": ("The rise", " K"),
    "head": ("The jacket's peak head", " K"),
    "stirring": ("The drift from stirring", " K/min"),
    "drift": ("The drift", " K/min"),
    "main_period": ("The main period", " s"),
    "oxygen": ("The oxygen pressure", " MPa"),
}


def _quantities(record: Any, values: Fields, basis: Fields) -> Fields:
    measured, rise_k = record.measurement, values["rise"]
    found = {
        "standard_mass" if record.kind == "calibration" else record.kind + "_mass": values["mass"],
        "final": measured["final_c"],
        "main_period": measured.get("main_s"),
        "stirring": measured.get("stirring_k_min"),
        "oxygen": values.get("oxygen"),
    }
    if record.start["jacket"] == "adiabatic":
        # CEN A.4 ends it at the second of the three last readings, a minute apart.
        found["main_period"] = found["main_period"] or max(measured["elapsed_s"] - 60, 0)
        found["head"] = measured.get("peak_head_k")
        found["drift"] = measured.get("after_drift_k_min", found["stirring"])
    if basis:
        found["start_shift"] = measured["start_c"] - basis["start_c"]
        found["final_shift"] = found["start_shift"] + rise_k - basis["rise_k"]
        if record.start["jacket"] == "adiabatic":
            found["rise_shift"] = rise_k - basis["rise_k"]
        if record.kind != "calibration":
            found["working_range"] = rise_k
    return found


def _conditions(record: Any, values: Fields, method: Any) -> list[str]:
    """Where a run left the conditions of its method."""
    basis, std = record.latest.get("basis") or {}, short_title(method)
    quantities = _quantities(record, values, basis)
    pressures = method.CONSTANTS["oxygen_min"], method.CONSTANTS["oxygen_max"]
    found = []
    for name, low, high, clause in method.CONDITIONS + (
        ("oxygen",) + pressures + (method.CLAUSES["oxygen"],),
    ):
        seen = quantities.get(name)
        if seen is None:
            continue
        if name == "working_range":  # a line holds only between its ends (CEN 9.7.2)
            low, high = (1, 1) if basis.get("as_line") else (low, high)
            low = min(low * basis["rise_k"], basis["low_k"])
            high = max(high * basis["rise_k"], basis["high_k"])
        if not low - abs(low) * 1e-6 <= seen <= high + abs(high) * 1e-6:
            what, unit = _QUANTITIES[name]
            allowed = f"{low:.4g} to {high:.4g}{unit}"
            found.append(f"{what} was {seen:.5g}{unit}, outside the {allowed} of {std} {clause}.")
            if name == "head":
                found[-1] += " To lessen it, run match and tune, and give expected=."
    if record.start["jacket"] not in method.JACKETS:
        jacket, clause = record.start["jacket"], method.CLAUSES["jacket"]
        found.append(f"{std} {clause} does not provide for a {jacket} jacket.")
    return found


def _marked(found: Fields, values: Fields, record: Record) -> Job:
    method, warnings = record.method(), found["warnings"]
    stored = record.latest.get("marks") or []
    if "capacity" in record.texts:
        stored = [mark for mark in stored if mark[0] in ("energy", "tapes", "titrations")]
    if "acid" in values or "acid_slope" not in values:
        stored = [mark for mark in stored if mark[0] != "titrations"]
    if "titration" in record.start and "acid" in found.get("left_out", ()):
        stored = stored + [["no-line"]]
    warnings += [marks.sentence(mark, method) for mark in stored]
    if record.kind != "calibration":
        found["provisional"] = any(mark[0] in _PROVISIONAL for mark in stored)
    yield
    warnings += _conditions(record, values, method) + display.input_remarks(values, method)
    warnings += [notes.sentence(note) for note in record.measurement.get("notes", ())]
    if not 0 <= found.get("gross_j_g", 0) <= _RICHEST_J_G:
        warnings.append("No solid or liquid fuel has this value. Check the mass and the findings.")
    if not found.get("repeatability_ok", True):
        warnings.append(display.disagreement(found["range_j_g"], found["limit_j_g"], method))
    if found["date"] is None:
        warnings.append("The run is undated, so rules of time are not checked. See: help time")


def _summary(found: Fields, record: Record, unit: str) -> str:
    words = [f"Run {record.run}", found["id"] or record.kind]
    if "rise_k" in found:
        words.append("rise {:.4f} K".format(found["rise_k"]))
    value = spread = ""
    if "gross_j_g" in found:
        value = display.reported(found["gross_j_g"], unit, record.method())
        spread = display.in_unit(found["uncertainty_j_g"], unit, record.method())
    elif "capacity_j_k" in found:
        value, spread = [f"{found[name]:.1f} J/K" for name in ("capacity_j_k", "uncertainty_j_k")]
    # Corrections that are still to come would dwarf the uncertainty.
    awaited = record.status == "preliminary" and found.get("left_out")
    words.append(f"{value} +- {spread}" if value and not awaited else value)
    words.append(f"({record.status}: {record.reason})" if record.reason else f"({record.status})")
    return "  ".join([word for word in words if word])


def add(found: Fields, values: Fields, record: Record, unit: str) -> Job:
    if values and record.stands():
        yield from _marked(found, values, record)
    yield
    found["message"] = _summary(found, record, unit)


def _mean_lines(found: Fields, method: Any, unit: str, prefix: str) -> Job:
    yield
    rows = display.value_rows(found, unit, method, prefix)
    yield
    return ["Mean of {}:".format(found["duplicates"])] + [display.aligned(*row) for row in rows]


def mean(found: Fields, method: Any, unit: str) -> Job:
    """The lines that end the reply to `sample`."""
    lines = yield from _mean_lines(found, method, unit, "")
    if found.get("repeatability_ok"):
        text = "They agree: {range_j_g:.0f} J/g apart, and the limit is {limit_j_g:.0f} J/g."
        lines.append(text.format(**found))
    elif "range_j_g" in found:
        spread_j_g, limit_j_g = found["range_j_g"], found["limit_j_g"]
        found["warnings"].append(display.disagreement(spread_j_g, limit_j_g, method))
    return lines


def details(found: Fields, record: Record, unit: str) -> Job:
    """The lines that show a result that has just been finished."""
    yield
    lines = [found["message"]]
    if record.status == "final" and "gross_j_g" in found:
        rows = display.value_rows(found, unit, record.method())[1:]
        yield
        if "reference_j_g" in found:
            rows.append(("From the certificate", "{reference_error_j_g:+.0f} J/g".format(**found)))
        lines += [display.aligned(*row) for row in rows]
        if "duplicates" in found:
            lines += yield from _mean_lines(found, record.method(), unit, "mean_")
    if record.status == "final" and found.get("left_out"):
        lines.append("Not given, so taken as zero: {}.".format(", ".join(found["left_out"])))
    return lines

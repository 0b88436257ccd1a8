"""The report of a run: what CEN/TS 15400 13 and C.5 ask for, with working to redo it by hand."""

from adiabat import VERSION
from adiabat.hints import Any, Fields, Job
from adiabat.lab import audit, report_bases, report_working
from adiabat.lab.record import Record, headline
from adiabat.methods import display


def _identity(lab: Any, found: Fields, record: Record) -> list[Any]:
    names = [name for first, name in lab.store.load("lab").get("rows", ()) if first <= record.run]
    rows = [
        ("Laboratory", (names[-1] if names else lab.settings["lab"]) or "not set"),
        ("Date", found["date"] or "undated"),
        ("Operator", found["operator"] or "not set"),
        ("Sample", found["id"] or ("benzoic acid" if record.kind == "calibration" else "no id")),
        ("Status", record.status + (": " + record.reason if record.reason else "")),
    ]
    if record.start:
        rows.append(("Method", record.method().TITLE))
        rows.append(("Apparatus", "bomb {}, {} jacket".format(found["bomb"], found["jacket"])))
    return rows + [("Firmware printing this", "Adiabat " + VERSION)]


def _results(found: Fields, record: Record, unit: str) -> list[Any]:
    method = record.method()
    if record.kind == "calibration":
        text = "{capacity_j_k:.1f} J/K +- {uncertainty_j_k:.1f} J/K (95 %)".format(**found)
        return [("Heat capacity", text)]
    rows = display.value_rows(found, unit, method)
    spread = display.in_unit(found["uncertainty_j_g"], unit, method)
    rows.insert(1, ("Its uncertainty, 95 %", "+- " + spread))
    if hasattr(method, "DRY_BASIS") and record.kind == "sample":  # CEN 13 d
        for name, what, needs in (
            ("gross_dry_j_g", "Gross, constant volume, dry", "moisture"),
            ("net_dry_j_g", "Net, constant pressure, dry", "moisture and hydrogen_dry"),
            ("net_received_j_g", "Net, constant pressure, as received", "total_moisture too"),
        ):
            if name not in found:
                rows.append((what, "needs " + needs))
    if "reference_j_g" in found:
        text = "{reference_j_g:.0f} J/g; found {reference_error_j_g:+.0f} J/g from it"
        rows.append(("Certified value", text.format(**found)))
    return rows


def _duplicates(found: Fields, record: Record, unit: str) -> list[Any]:
    text = "{} runs, {:.0f} J/g apart".format(found["duplicates"], found["range_j_g"])
    means = display.value_rows(found, unit, record.method(), "mean_")
    return [("Duplicates", text)] + [(what, text + ", their mean") for what, text in means]


def _inputs(record: Record, values: Fields) -> list[Any]:
    rows = sorted([row for row in record.texts.items() if row[0] != "id"])
    rows += [(name + " (setting)", t) for name, t in record.start.get("constants", {}).items()]
    for name, figure in sorted((record.latest.get("derived") or {}).items()):
        rows.append((name + " (from earlier runs)", f"{figure:g}"))
    if record.kind == "sample" and hasattr(record.method(), "DRY_BASIS"):  # CEN 13 e
        wanted = report_bases.ANALYSIS_DRY + ("sulfur", "chlorine")
        rows += [(name, "not given") for name in wanted if name not in values]
    return rows


def _budget(found: Fields, record: Record) -> list[Any]:
    key, unit = ("j_k", "J/K") if record.kind == "calibration" else ("j_g", "J/g")
    rows = [
        (name, "{:.2f} {}".format(found[f"u_{name}_{key}"], unit))
        for name in ("calibration", "rise", "mass", "corrections")
    ]
    total = "{:.2f} {}".format(found["uncertainty_" + key], unit)
    return rows + [("Twice their root sum of squares, 95 %", total)]


def sections(lab: Any, record: Record, found: Fields, values: Fields, terms: list[Any]) -> Job:
    run, unit = record.run, lab.settings["unit"]
    valued = headline(record.kind) in found
    parts = [(f"Run {run}: {record.kind or 'unknown'}", _identity(lab, found, record))]
    if valued:
        yield
        rows = _results(found, record, unit)
        if "duplicates" in found:
            yield
            rows += _duplicates(found, record, unit)
        parts.append(("Results", rows))
    yield
    parts.append(("Remarks", [("", warning) for warning in found["warnings"]]))
    parts.append(("Inputs, as entered", _inputs(record, values) if values else []))
    parts.append(("Temperature rise", report_working.rise(found)))
    yield
    if valued:
        rows = report_working.value(found, values, terms, record)
        yield
        if record.kind != "calibration":
            rows += report_bases.rows(found, values)
        parts.append(("Working", rows))
        yield
        parts.append(("Standard uncertainties", _budget(found, record)))
    parts.append(("History", audit.history(record)))
    return [part for part in parts if part[1]]

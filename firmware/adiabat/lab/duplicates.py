"""Runs on one sample: their mean, and their range against the repeatability limit."""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab import evaluation
from adiabat.lab.record import Record
from adiabat.methods import display, uncertainty

NEARBY_RUNS = 20  # repeatability is defined over a short time, and `finish` must stay quick


def _near(lab: Any, record: Record) -> Job:
    """The finished runs of the same sample and method near `record`, the nearest first."""
    found = []
    for entry in lab.store.runs(record.run + NEARBY_RUNS + 1):
        yield
        if not entry:
            continue
        if entry[0] < record.run - NEARBY_RUNS:
            break
        other = Record(*entry)
        alike = other.run != record.run and other.start.get("method") == record.start["method"]
        if alike and _finished(other, record.texts["id"]):
            found.append((abs(other.run - record.run), other.run, other.latest["value"]))
    return sorted(found)[: uncertainty.MOST_DUPLICATES - 1]


def _finished(record: Record, sample_id: str) -> bool:
    valued = record.status == "final" and record.latest.get("value") is not None
    return valued and record.kind == "sample" and record.texts.get("id") == sample_id


def figures(lab: Any, record: Record, gross_j_g: float | None) -> Job:
    """[count, mean, range] of a run and its duplicates, or None if it has none."""
    if record.kind != "sample" or not record.texts.get("id") or gross_j_g is None:
        return None
    values = [gross_j_g] + [other[2] for other in (yield from _near(lab, record))]
    spread = round(max(values) - min(values), 1)
    return [len(values), sum(values) / len(values), spread] if len(values) > 1 else None


def _newest(lab: Any, sample_id: str) -> Job:
    for entry in lab.store.runs():
        if entry and _finished(Record(*entry), sample_id):
            return Record(*entry)
        yield
    raise Refused("no-run", f"No finished run has the id {sample_id[:40]}. See: list")


def sample(lab: Any, sample_id: str) -> Job:
    record, unit = (yield from _newest(lab, sample_id)), lab.settings["unit"]
    first, values, _ = yield from evaluation.worked(record, unit)
    results = [first]
    for other in (yield from _near(lab, record)):
        results.append((yield from evaluation.result(lab, other[1])))
    method, count = record.method(), len(results)
    found: Fields = {"id": sample_id, "duplicates": count}
    found["runs"] = sorted([result["run"] for result in results])
    for name in first:
        if name.split("_")[0] in ("gross", "net") and all(name in result for result in results):
            found[name] = round(sum([result[name] for result in results]) / count, 2)
        yield
    lines = [result["message"] for result in sorted(results, key=lambda result: result["run"])]
    lines.append(f"Mean of {count}:")
    lines += [display.aligned(*row) for row in display.value_rows(found, unit, method)]
    found["warnings"] = []
    if count > 1:
        gross = [result["gross_j_g"] for result in results]
        spread = round(max(gross) - min(gross), 2)
        limit = uncertainty.limit_j_g("repeatability", values, method, found["gross_j_g"], count)
        found.update({"range_j_g": spread, "limit_j_g": limit, "repeatability_ok": spread <= limit})
        if spread <= limit:
            lines.append(f"They agree: {spread:.0f} J/g apart, and the limit is {limit:.0f} J/g.")
        else:
            found["warnings"].append(display.disagreement(spread, limit, method))
    found["message"] = "\n".join(lines)
    return found

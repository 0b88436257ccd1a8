"""Runs on one sample: their mean, and their range against the repeatability limit.

They are found afresh each time, so voiding or amending one shows on all of them.
"""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab.phases import call
from adiabat.lab.record import Record, read

NEARBY_RUNS = 20  # repeatability is defined over a short time, and `finish` must stay quick
_SEARCHED_RUNS = 200
_MOST = 6  # the range factors in `uncertainty` end there


def _alike(lab: Any, sample_id: str, before: int | None, span: int) -> Job:
    """[(run, method)] of finished runs with this id: from `before`, or the newest, back `span`."""
    found: list[Any] = []
    for entry in lab.store.runs(before):
        yield
        if not entry:
            continue
        if before and entry[0] < before - span:
            break
        other = Record(*entry)
        valued = other.status == "final" and other.latest.get("value") is not None
        if valued and other.kind == "sample" and other.texts.get("id") == sample_id:
            found.append((other.run, other.start["method"]))
            before = before or other.run
    return found


def add(lab: Any, found: Fields, values: Fields, record: Record) -> Job:
    """Add to a result the mean of its duplicates, on each basis that they all have."""
    run, results = record.run, [found]
    alike = yield from _alike(lab, found["id"], run + NEARBY_RUNS + 1, 2 * NEARBY_RUNS + 1)
    near = [(abs(n - run), n) for n, method in alike if n != run and method == found["method"]]
    runs = [n for _, n in sorted(near)[: _MOST - 1]]
    if not runs:
        return
    for number in runs:
        other = yield from read(lab, number)
        result: Fields = {"warnings": []}
        yield from call("figures", "add", result, (yield from other.values()), other)
        results.append({name: result[name] for name in _values_of(result)})
    count = len(results)
    for name in _values_of(found):
        if all(name in result for result in results):
            found["mean_" + name] = sum([result[name] for result in results]) / count
        yield
    gross, mean_j_g = [result["gross_j_g"] for result in results], found["mean_gross_j_g"]
    spread = round(max(gross) - min(gross), 2)
    limit = yield from call("figures", "repeatability", values, record.method(), mean_j_g, count)
    found.update({"duplicates": count, "mean_j_g": mean_j_g, "range_j_g": spread})
    found.update({"limit_j_g": limit, "repeatability_ok": spread <= limit})
    values["runs"] = sorted(runs + [run])


def _values_of(result: Fields) -> list[str]:
    return [name for name in result if name.startswith("gross_") or name.startswith("net_")]


def sample(lab: Any, sample_id: str) -> Job:
    alike = yield from _alike(lab, sample_id, None, _SEARCHED_RUNS)
    if not alike:
        raise Refused("no-run", f"No finished run has the id {sample_id[:40]}. See: list")
    record = yield from read(lab, alike[0][0])
    last, values, _ = yield from call("evaluation", "worked", lab, record)
    runs = values.get("runs", [record.run])
    found: Fields = {"id": sample_id, "duplicates": len(runs), "runs": runs, "warnings": []}
    prefix = "mean_" * (len(runs) > 1)
    found.update({name: last[prefix + name] for name in _values_of(last) if prefix + name in last})
    found.update({n: last[n] for n in ("range_j_g", "limit_j_g", "repeatability_ok") if n in last})
    others = ", ".join([str(run) for run, _ in alike if run not in runs])
    if others:
        found["warnings"].append(
            f"Not in the mean, though of this id: run {others}. Duplicates are at most {_MOST} "
            f"runs of one method, within {NEARBY_RUNS} of the last."
        )
    lines = []
    for run in runs:
        other = yield from read(lab, run)
        lines.append((yield from call("evaluation", "worked", lab, other, True))[0]["message"])
    if record.run > _SEARCHED_RUNS + 1:
        lines.append(f"Runs before {record.run - _SEARCHED_RUNS} were not searched.")
    lines += yield from call("wording", "mean", found, record.method(), lab.settings["unit"])
    found["message"] = "\n".join(lines)
    return found

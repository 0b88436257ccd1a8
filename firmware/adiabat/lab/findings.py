"""What is added to a run after its start: the measurement, the findings, amendments, voiding."""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab import evaluation
from adiabat.lab.phases import call
from adiabat.lab.record import Record, last_measured, read
from adiabat.methods.keys import Text

_REASON = Text("reason", 120, None, "Why the run is void")
# Marks of the day of the run, which a later check does not lift.
_LASTING = ("overdue", "untested", "check", "investigate", "trend", "reference", "lent")
_OTHER_VALUES = ("gross_dry", "gross_received", "net", "net_dry", "net_received")


def _taken(lab: Any, record: Record, rise_k: float) -> Job:
    """The calibration as it is now, with a mark if the burn was over the bomb's limit."""
    taken = yield from call("basis", "take", lab, record, rise_k)
    values = yield from record.values()
    capacity_j_k = values.get("capacity") or taken["basis"].get("capacity_j_k")
    energy_j = rise_k * (capacity_j_k or 0)
    if record.kind == "calibration" and not capacity_j_k:
        energy_j = values["mass"] * values["standard"]
    if energy_j > lab.settings["max_energy"]:
        taken["marks"].append(["energy", round(energy_j), round(lab.settings["max_energy"])])
    return taken


def _outcome(record: Record) -> Job:
    """The value, its figures for the bomb, and the dry and net values."""
    found: Fields = {"warnings": []}
    values = yield from record.values()
    value, figures = yield from call("figures", "outcome", found, values, record)
    return (
        value,
        figures,
        {n: round(found[n + "_j_g"]) for n in _OTHER_VALUES if n + "_j_g" in found},
    )


def _resting(lab: Any, record: Record) -> Job:
    """Advice on the runs that were finished while this calibration was not."""
    runs = []
    for entry in lab.store.runs() if record.kind == "calibration" and not record.finishes else ():
        yield
        if not entry:
            continue
        if entry[0] <= record.run:
            break
        other = Record(*entry)
        basis = other.latest.get("basis") or {}
        if (
            other.status == "final"
            and other.kind != "calibration"
            and other.start["bomb"] == record.start["bomb"]
            and "capacity" not in other.texts
            and "unfinished" in basis
            and basis["first"] <= record.run <= basis["run"]
        ):
            runs.append(f"finish {other.run}")
    return ["Results rest on this run as it was. Type: " + ", ".join(runs[::-1])] if runs else []


def _reply(lab: Any, run: int, advice: str, warnings: Any = ()) -> Job:
    """The result as it reads back from the store, with all that the operator needs now."""
    record = yield from read(lab, run)
    found = yield from evaluation.evaluate(lab, record)
    lines = yield from call("wording", "details", found, record, lab.settings["unit"])
    if record.kind == "calibration":
        lines.append((yield from call("overview", "add_standing", lab, record, found)))
        if run < lab.store.last_run and (record.finishes > 1 or record.status == "void"):
            lines.append("Finished results keep the heat capacity that they had.")
            lines.append("To change one, type: finish N capacity=VALUE")
    yield  # to count the free flash takes a whole turn
    found["warnings"] += list(warnings) + lab.store.warnings()
    yield
    found["message"] = "\n".join(lines + [advice.format(run)])
    return found


def conclude(lab: Any, run: int, measurement: Fields, trace: Any) -> Job:
    record = yield from read(lab, run)
    yield from call("bombs", "count_firing", lab, run)
    fields = {name: item for name, item in measurement.items() if name != "jacket" and item != []}
    taken = yield from _taken(lab, record, measurement["rise_k"])
    fields.update({name: item for name, item in taken.items() if item})
    fields["value"], figures, _ = yield from _outcome(record.followed_by("measured", fields))
    try:
        yield from call("series", "add_entry", lab, record, "measured", fields, figures)
    finally:
        lab.under_way = None
    if trace is not None:
        yield from lab.store.save_trace(run, trace)
    return (yield from _reply(lab, run, "Vent and open the bomb, then type: finish"))


def _stamp(lab: Any, record: Record) -> Fields:
    fields: Fields = lab.stamp()
    if fields["operator"] == record.start.get("operator"):
        del fields["operator"]
    return fields


def _rebased(lab: Any, record: Record, changed: Record) -> Job:
    """A run follows the calibration until both have their findings, then keeps what it had."""
    was = record.latest
    taken = yield from _taken(lab, changed, record.measurement["rise_k"])
    basis, old = was.get("basis"), was.get("marks") or []
    # A check that only awaited its findings was made before the run, so it does lift them.
    if all(mark in taken["marks"] for mark in old if mark[0] == "unfinished"):
        old = [mark for mark in old if mark[0] in _LASTING]
        codes = [mark[0] for mark in old]
        taken["marks"] = old + [mark for mark in taken["marks"] if mark[0] not in codes]
    if basis and (record.kind == "calibration" or (record.finishes and "unfinished" not in basis)):
        kept = dict(taken["derived"])
        kept.update({n: v for n, v in (was.get("derived") or {}).items() if n in kept})
        taken = {"derived": kept}
    elif record.kind == "calibration":
        taken = {"derived": taken["derived"]}
    elif basis and taken["basis"].get("first", 0) > record.run:
        # A later series has taken over. The run keeps the one that it ran under, unless it is void.
        entries = yield from lab.store.entries(basis["run"])
        if not entries or Record(0, entries).status != "void":
            taken = {"derived": taken["derived"]}
    return {name: item for name, item in taken.items() if not _same(item, was.get(name))}


def _same(new: Any, stored: Any) -> bool:
    """Whether two values agree to the digits that the store keeps."""
    if isinstance(new, dict) and stored:
        return len(new) == len(stored) and all(_same(new[name], stored.get(name)) for name in new)
    if isinstance(new, list) and stored:
        return len(new) == len(stored) and all(item in stored for item in new)
    if isinstance(new, float) and stored is not None:
        return bool(abs(new - stored) <= 1e-6 * abs(new))
    return bool((new or None) == (stored or None))


def finish(lab: Any, run: int | None, given: dict[str, str]) -> Job:
    record = yield from (last_measured(lab) if run is None else read(lab, run))
    if not record.stands():
        raise Refused("no-result", f"Run {record.run} is {record.status}: it takes no findings.")
    fields = _stamp(lab, record)
    fields["inputs"] = yield from call("typed", "differences", record, given)
    changed = record.followed_by("finish", fields)
    yield from call("typed", "checked", changed)
    rebased = yield from _rebased(lab, record, changed)
    fields.update(rebased)
    changed = record.followed_by("finish", fields)
    yield from call("typed", "checked", changed, True)
    if fields["inputs"] or rebased or record.status != "final":
        fields["value"], figures, others = yield from _outcome(changed)
        if record.finishes:
            earlier = (yield from _outcome(record))[2]
            was = {name: item for name, item in earlier.items() if item != others.get(name)}
            if was:
                fields["was"] = was
        yield from call("series", "add_entry", lab, record, "finish", fields, figures)
    resting = yield from _resting(lab, record)
    return (yield from _reply(lab, record.run, "For the working, type: report {}", resting))


def void(lab: Any, run: int, reason: str) -> Job:
    record = yield from read(lab, run)
    if not _REASON.parse(reason).strip():
        raise Refused("missing", f"Give a reason, as in: void {run} reason=soot")
    if record.status in ("running", "void", "aborted"):
        advice = " Type: abort" if record.status == "running" else ""
        raise Refused("no-result", f"Run {run} is {record.status}, so it cannot be voided.{advice}")
    fields = _stamp(lab, record)
    fields.update({"status": "void", "reason": reason})
    yield from call("series", "add_entry", lab, record, "end", fields, None)
    resting = yield from _resting(lab, record)
    return (yield from _reply(lab, run, "It counts for nothing now. Repeat the run.", resting))

"""Each bomb's firings since its service, its last days of use, and its last references."""

from adiabat.errors import Refused
from adiabat.hints import Any, Fields, Job
from adiabat.lab.record import Record
from adiabat.records.dates import DAY_S

_DAYS_KEPT = 4  # enough to see that D4809's two days of testing have passed
_REFERENCES_KEPT = 4


def day_of(seconds: int | None) -> int | None:
    return None if seconds is None else seconds // DAY_S


def chosen(lab: Any, bomb: int | None) -> int:
    return int(bomb or lab.settings["bomb"])


def state(lab: Any, bomb: int) -> Fields:
    found: Fields = {"firings": 0, "run": 0, "days": [], "references": []}
    found.update(lab.store.load(f"firings-{bomb}"))
    return found


def count_firing(lab: Any, run: int) -> Job:
    """Counts a run once, however often it is called."""
    entries = yield from lab.store.entries(run)
    start = entries[0][1] if entries else {}
    bomb = state(lab, start["bomb"]) if start else None
    if bomb and bomb["run"] < run:
        bomb.update({"firings": bomb["firings"] + 1, "run": run})
        day = day_of(start.get("date"))
        if day is not None and day not in bomb["days"]:
            bomb["days"] = (bomb["days"] + [day])[-_DAYS_KEPT:]
        yield from lab.store.save("firings-{}".format(start["bomb"]), bomb)


def count_interrupted(lab: Any) -> Job:
    """A run that lost its power may have been fired, so it counts."""
    run = lab.store.last_run
    entries = yield from lab.store.entries(run)
    if entries and Record(run, entries).status == "interrupted":
        yield from count_firing(lab, run)


def note_reference(lab: Any, record: Record, passed: bool | None) -> Job:
    """Keep [run, passed] of the last reference materials. None withdraws the run."""
    number = record.start["bomb"]
    bomb = state(lab, number)
    rows = [row for row in bomb["references"] if row[0] != record.run]
    rows = sorted(rows + [[record.run, passed]] * (passed is not None))[-_REFERENCES_KEPT:]
    if rows != bomb["references"]:
        bomb["references"] = rows
        yield from lab.store.save(f"firings-{number}", bomb)


def service_marks(lab: Any, bomb: int) -> list[Any]:
    firings, interval = state(lab, bomb)["firings"], lab.settings["service_interval"]
    return [["service", firings, interval]] if interval - firings <= max(interval // 10, 1) else []


def require_serviced(lab: Any, bomb: int) -> None:
    firings, interval = state(lab, bomb)["firings"], lab.settings["service_interval"]
    if firings >= interval:
        raise Refused(
            "service",
            f"Bomb {bomb} has been fired {firings} times, and service_interval is {interval}. "
            f"Have it serviced, then type: service {bomb}",
        )


def record_service(lab: Any, bomb: int | None) -> Job:
    bomb = chosen(lab, bomb)
    yield from count_interrupted(lab)
    counter, entry = state(lab, bomb), lab.stamp()
    was = counter["firings"]
    entry.update({"kind": "service", "changes": [[f"bomb {bomb} firings", str(was), "0"]]})
    yield from lab.store.log(entry)
    counter["firings"] = 0
    yield from lab.store.save(f"firings-{bomb}", counter)
    message = f"Bomb {bomb} is serviced, after {was} firings. If a part was changed, recalibrate:"
    return {"bomb": bomb, "firings": 0, "message": message + " calibrate series=new"}

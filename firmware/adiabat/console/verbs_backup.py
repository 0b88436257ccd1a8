"""`backup`: the file transfers behind `adiabat pull` and `adiabat restore` (docs/backup.md).

The PC decides what to copy, merge and clear. The board checks names and checksums.
"""

from binascii import a2b_base64, b2a_base64, hexlify
from hashlib import sha256

from adiabat.errors import Refused
from adiabat.hints import Any, Job
from adiabat.records.files import BLOCK_BYTES, FOLDERS, is_record_file

_PART = "part"  # the file that is arriving
_ITEM_BYTES = 384
_READ_BYTES = 8 * _ITEM_BYTES


def backup(app: Any, request: Any) -> Job:
    request.expect(words=4)
    action, words = request.word(), request.words[1:]
    known = action in _ACTIONS and len(words) == _ACTIONS[action][1]
    if not (known and (request.json or action == "done")):
        raise request.misuse("backup is for programs. On the PC, run: adiabat pull")
    app.store.check_format()
    if app.instrument.busy and action not in ("list", "read", "name"):
        raise Refused("busy", "Records cannot be replaced during a run. Try again when it is done.")
    try:
        return (yield from request.whole(_ACTIONS[action][0](app, *words)))
    except ValueError:
        raise request.misuse(f"backup {action} was given a malformed number, name or data.")


def _list(app: Any) -> Job:
    """Documents come first, so that in a copy taken during a run they never lead the runs."""
    files = app.store.files
    for folder in ("",) + FOLDERS:
        for name in sorted(files.names(folder)):
            name = folder + "/" + name if folder else name
            if is_record_file(name):
                size, digest = yield from _measure(files, name)
                yield "files", {"name": name, "size": size, "sum": digest}
    return {
        "identity": app.store.head.get("identity"),
        "restoring": bool(app.store.head.get("restoring")),
        "busy": app.instrument.busy,
        "last_run": app.store.last_run,
        "free_blocks": files.free_blocks(),
    }


def _read(app: Any, name: str, offset: str) -> Job:
    data = app.store.files.read(_checked(name), _count(offset), _READ_BYTES)
    for at in range(0, len(data), _ITEM_BYTES):
        yield "data", b2a_base64(data[at : at + _ITEM_BYTES]).decode().strip()
    return {}


def _name(app: Any, identity: str) -> Job:
    """Records get their identity at the first pull, and a wipe takes it away."""
    yield
    if not app.store.head.get("identity"):
        app.store.save_head({"identity": identity})
    return {}


def _begin(app: Any, identity: str, last_run: str) -> Job:
    yield
    store = app.store
    store.last_run = max(store.last_run, _count(last_run))
    store.save_head({"identity": identity, "restoring": True})
    return {}


def _write(app: Any, offset: str, text: str) -> Job:
    """Lines are gathered, since each append costs the flash an erased block."""
    store, data = app.store, a2b_base64(text + "=" * (-len(text) % 4))
    yield
    if not _count(offset):
        store.incoming = bytearray()
        store.files.remove(_PART)
    store.incoming.extend(data)
    if len(store.incoming) >= BLOCK_BYTES:
        _flush(store)
    return {}


def _keep(app: Any, name: str, digest: str, was: str) -> Job:
    """Give the file that has arrived its name, if it is whole."""
    files = app.store.files
    _flush(app.store)
    if (yield from _measure(files, _PART))[1] != digest:
        files.remove(_PART)
        raise Refused("checksum", f"{name} arrived damaged, and was not kept. Try again.")
    yield from _unchanged(files, name, was)
    files.rename(_PART, name)
    return {}


def _remove(app: Any, name: str, was: str) -> Job:
    yield from _unchanged(app.store.files, name, was)
    app.store.files.remove(name)
    return {}


def _cleared(app: Any, old: str, new: str) -> Job:
    entry = app.lab.stamp()
    entry["kind"] = "cleared"
    entry["changes"] = [["runs on the board", str(_count(old)), str(_count(new))]]
    yield from app.store.log(entry)
    return {}


def _done(app: Any) -> Job:
    store = app.store
    store.incoming = bytearray()
    store.files.remove(_PART)
    if store.head.get("restoring"):
        store.save_head({"restoring": False})
    for part in (store, app.settings, app.lab, app.instrument):
        yield
        part.reload()
    return {"message": "The records are in use. Check them with: list"}


def _flush(store: Any) -> None:
    data, store.incoming = store.incoming, bytearray()
    store.files.make_room(2)
    store.files.append(_PART, data)


def _measure(files: Any, name: str) -> Job:
    """Not a CRC-32: that of records which end in their own is blind to what they say."""
    size, digest = files.size(name), sha256()
    for at in range(0, size, BLOCK_BYTES):
        digest.update(files.read(name, at, min(BLOCK_BYTES, size - at)))
        yield
    return size, hexlify(digest.digest()[:8]).decode()


def _unchanged(files: Any, name: str, was: str) -> Job:
    """A file gives way only if the PC has seen it as it is now."""
    if _checked(name) == "head" or (yield from _measure(files, name))[1] != was:
        raise Refused("changed", f"{name} is not as the PC saw it, so it was kept. Try again.")


def _checked(name: str) -> str:
    if not is_record_file(name):
        raise ValueError
    return name


def _count(text: str) -> int:
    if not 0 <= int(text) < 1_000_000_000:
        raise ValueError
    return int(text)


# Each action, with the number of words that follow it.
_ACTIONS: "dict[str, tuple[Any, int]]" = {
    "list": (_list, 0),
    "read": (_read, 2),
    "name": (_name, 1),
    "begin": (_begin, 2),
    "write": (_write, 2),
    "keep": (_keep, 3),
    "remove": (_remove, 2),
    "cleared": (_cleared, 2),
    "done": (_done, 0),
}

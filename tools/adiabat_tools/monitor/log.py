"""The monitor's log: a CSV row for each reading and for each line of the console."""

import csv
from datetime import datetime
from pathlib import Path

from adiabat.errors import Refused
from adiabat.hints import Fields
from adiabat_tools.export.cells import csv_cell

COLUMNS = ("time", "state", "run", "bucket_c", "jacket_c", "drive_percent", "text")


class Log:
    """Adds to the file, and writes each row through at once, so that a crash loses none."""

    def __init__(self, path: Path) -> None:
        header = ",".join(COLUMNS)
        begun = path.is_file() and path.stat().st_size > 0
        if begun:
            with path.open(encoding="utf-8-sig", errors="replace") as file:
                if file.readline(len(header) + 1).strip() != header:
                    raise Refused("file", f"{path} is not a monitor's log. Choose another name.")
        self._file = path.open("a", buffering=1, encoding="utf-8-sig", newline="")
        self._writer = csv.writer(self._file)
        if not begun:
            self._writer.writerow(COLUMNS)

    def on_line(self, text: str) -> None:
        if text:
            self._add({"text": text})

    def on_status(self, status: Fields) -> None:
        self._add(status)

    def close(self) -> None:
        self._file.close()

    def _add(self, fields: Fields) -> None:
        fields = fields | {"time": datetime.now().isoformat(timespec="milliseconds")}
        self._writer.writerow([csv_cell(fields.get(column)) for column in COLUMNS])

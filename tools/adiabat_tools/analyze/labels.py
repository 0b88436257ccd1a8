"""What a column's heading says: its role and its unit. A heading only ever helps a choice."""

import re

from adiabat_tools.analyze.table import Column

TIME_UNITS_S = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
DEGREE_K = {"C": 1.0, "F": 5 / 9, "K": 1.0}


def _words(whole: str, within: str = "") -> re.Pattern[str]:
    """Whole words, which digits and underscores also end, and parts of words."""
    pattern = rf"(?<![a-zà-ÿа-я])(?:{whole})(?![a-zà-ÿа-я])"
    return re.compile(f"{pattern}|{within}" if within else pattern)


TIME = _words("temps|tid|czas|date|clock", "time|elapsed|zeit|tiempo|tijd|время|时间|時間|시간")
COUNTER = _words("index|idx|no|nr|n|row|scan|sample|reading|point|count|record|id", "#|序号")
BUCKET = _words("water|wasser|eau|agua|inner|can", "bucket|calorim|kalorim|vessel|bomb|内筒")
JACKET = _words("bath|outer|shield", "jacket|mantel|chaqueta|camisa|外筒|рубашк")
OTHER = _words(
    "room|air|set|head|v|mv|w|ma|k?ohms?|bar|[kmh]?pa|psi|rpm|rh",
    "ambient|raum|setpoint|heater|drive|duty|power|volt|pressure|humid|resist|%|ω|室温|/ ?min|/ ?s",
)
TEMPERATURE = _words("t", "temp|温度|溫度|темпер|온도")
TIME_UNITS = {
    "ms": _words("ms|msecs?|millis|milliseconds?", "毫秒"),
    "min": _words("mins?|minut[a-z]*|мин", "分"),
    "s": _words("s|se[ckg]s?|second[a-z]*|se[kg]und[a-z]*|сек|с", "秒"),
    "h": _words("h|hrs?|hours?|stunden", "小时"),
    "d": _words("days?"),
}
# A lone letter is a unit only at the end or in brackets, and "type K" is a thermocouple.
DEGREES = {
    "F": _words("deg(?:rees?)? ?f", r"fahrenheit|[^\x00-\x7f] ?f\b|[(\[/_ ]f\W*$|^f$|[(\[]f[)\]]"),
    "C": _words("deg(?:rees?)? ?c|oc", r"celsius|centigrade|° ?[cс]|[\W_]c\W*$|^c$|[(\[]c[)\]]"),
    "K": _words("kelvins?", r"(?<!type)[\W_]k\W*$|^k$|[(\[]k[)\]]"),
}


def _text(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower().strip()


def says(column: Column, role: re.Pattern[str]) -> bool:
    return bool(role.search(_text(column.name)) or role.search(_text(column.unit)))


def time_unit(column: Column) -> str | None:
    if column.is_clock:
        return column.unit or None  # "h:min" or "min:s" over a clock is settled by its span
    return _unit(column, TIME_UNITS)


def degrees(column: Column) -> str | None:
    return _unit(column, DEGREES)


def _unit(column: Column, units: dict[str, re.Pattern[str]]) -> str | None:
    for text in (column.unit, column.name):
        for unit, pattern in units.items():
            if pattern.search(_text(text)):
                return unit
    return None


def degrees_above(preamble: str) -> str | None:
    """The unit that a line such as "Units: °F" gives to the whole table."""
    for line in preamble.lower().splitlines():
        if re.search(r"unit|einheit|scale", line):
            for unit, pattern in DEGREES.items():
                if pattern.search(line.strip()):
                    return unit
    return None

"""Keeping a user's text as text when a spreadsheet opens it."""

import re

# Some spreadsheets trim a cell before they look for a formula. An apostrophe of the user's own
# is marked too, so that a program gets the text back by removing exactly one.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|['\t\r]")
# What XML cannot hold, and an underscore that would be read as an escape (ECMA-376 ST_Xstring).
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def csv_cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def xlsx_text(text: str) -> str:
    return _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)

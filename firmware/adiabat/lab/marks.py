"""What a result can be marked with. A mark is stored as [code, figure, ...]."""

from adiabat.hints import Any, Job
from adiabat.methods import short_title

# {std} is the standard; a name in braces is one of its CLAUSES.
_SENTENCES = {
    "provisional": "The calibration is provisional: {0} of {1} runs so far, {std} {series}.",
    "apart": "The calibrations so far scatter by {0} %, so one is wrong. Check their masses, and "
    "amend or void it.",
    "days": "The calibration is provisional: its runs span {0} days, and {std} {series} asks "
    "for {1}.",
    "scatter": "The calibration is provisional: its last runs scatter by {0} %, too widely for "
    "{std} {series}. Calibrate until they agree.",
    "investigate": "The calibration has failed {std} {1}. Find the cause, then run {0} more for "
    "a new series.",
    "trend": "The last seven calibrations are all {0}, {std} 11.3.3.",
    "check": "Run {0} more checks, {std} {1}. Until then the calibration is in doubt.",
    "overdue": "The calibration is overdue: last checked {0} days ago, {std} {interval}.",
    "untested": "The calibration is overdue: {0} days of testing since it was last checked, "
    "{std} {interval}.",
    "unfinished": "Calibration run {0} awaits its wire and acid. Type: finish {0}",
    "lacking": "Calibration run {0} lacks its wire or acid, so values are low. Type: finish {0}",
    "reference": "The reference material of run {0} failed, and no check has passed since.",
    "lent": "The borrowed calibration stands as: {0}.",
    "undated": "The calibration's rules of time cannot be checked without dates, {std} {series}.",
    "borrowed": "This bomb has no calibration under this method and jacket, so that of {0} with "
    "the {1} jacket is used, which is provisional here.",
    "uncalibrated": "This bomb has no calibration yet, so there is only a rise, and its energy "
    "is not checked against the bomb's limit. Calibrate, then finish this run for its value.",
    "titrations": "The calculated titration rests on {0} titrated calibrations; D5865 10.6.1.2 "
    "asks for six, from 0.8 to 1.2 g.",
    "no-line": "There is no titration line yet, so acid is taken as zero. Give acid=.",
    "tapes": "The tape's value rests on {0} runs; D4809 9.2 asks for three.",
    "energy": "The burn gave {0} J, over the bomb's limit of {1} J. Inspect the bomb, and burn "
    "less next time.",
    "service": "The bomb has been fired {0} times, and its service is due at {1}.",
}


def sentence(mark: list[Any], method: Any) -> str:
    if mark[0] not in _SENTENCES:
        return f"Marked {mark} by a later release."
    text = _SENTENCES[mark[0]].format(*mark[1:], std=short_title(method), **method.CLAUSES)
    return text.replace(" 1 more checks", " 1 more check")


def sentences(marks: list[Any], method: Any) -> Job:
    yield
    return [sentence(mark, method) for mark in marks]

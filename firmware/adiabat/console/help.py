"""Help on the verbs, the inputs and the settings."""

from adiabat.console.request import Request, hint
from adiabat.console.topics import TOPICS
from adiabat.errors import Refused
from adiabat.hints import Any, Job
from adiabat.loading import borrow


def help(app: Any, request: Request) -> Job:
    request.expect(1)
    word = request.word()
    if not word:
        for form, summary, _, _ in TOPICS:
            yield f"{form:<22}{summary}"
        return {"message": "For example: run id=coal-117 mass=1.0023   For more: help run"}
    for form, summary, more, examples in TOPICS:
        if form.split()[0] == word:
            said = [f"{form}: {summary}.", more] + ["Examples:"] * bool(examples)
            said += ["  " + example for example in examples]
            return {"message": "\n".join([text for text in said if text])}
    with (yield from borrow("lab.keys")) as inputs, (yield from borrow("setting_keys")) as options:
        keys, settings = inputs.KEYS, options.SETTINGS
    if word == "inputs":
        for name in sorted(keys):
            if name not in settings:
                yield f"{name:<16}{keys[name].help}: {keys[name].range()}"
        return {"message": "A value may have a unit and a decimal comma, as in mass=1002,3mg."}
    key = keys.get(word) or settings.get(word)
    if key is None:
        known = [topic[0].split()[0] for topic in TOPICS] + list(keys) + list(settings)
        raise Refused("key", f"There is no help on '{word}'.{hint(word, known)} See: help")
    verb = "set" if word in settings else "run or finish"
    return {"message": f"{word}: {key.help}. It takes {key.range()}. Give it with {verb}."}

"""Words for a terminal."""


def printable(text: str) -> str:
    """A user's text, unable to steer the terminal that shows it."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"

"""A fault: something is wrong with the apparatus, and every output must go off."""


class Fault(Exception):
    """Raised by an activity. `fault_texts.py` has the words for each code."""

    def __init__(self, code: str) -> None:
        super().__init__(code)
        self.code = code

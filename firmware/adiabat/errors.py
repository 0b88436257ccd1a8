"""The one exception that is meant for the operator."""


class Refused(Exception):
    """A request that cannot be met. `code` is for programs; `message` names cause and remedy."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.message = message

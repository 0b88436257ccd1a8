"""The little of pytest that tests need in order to run on MicroPython too."""


def close(seen, expected, tolerance):
    assert abs(seen - expected) <= tolerance, f"{seen} is not {expected} +- {tolerance}"


def raises(kind, function, *args):
    try:
        function(*args)
    except kind as error:
        return error
    raise AssertionError(f"{kind} was not raised")

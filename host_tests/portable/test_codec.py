from adiabat.records import codec, dates


def stored(value):
    return codec.unpack(codec.unescape(codec.pack(1, "start", {"value": value})[1:-1]))[1]["value"]


def test_typed_numbers_come_back_as_the_same_float():
    for text in ("1.0023", "26454.0", "9.99999", "-0.000193101", "0.0", "8388.61", "10249.33"):
        assert stored(float(text)) == float(text), text


def test_any_float_is_good_to_its_seventh_digit():
    value = 3e-9
    while value < 1e9:
        assert abs(stored(value) - value) <= 1e-6 * value, value
        value *= 1.37


def test_a_date_past_the_small_integers_keeps_its_seconds():
    assert dates.to_text(stored(dates.from_text("2099-12-31T23:59:59"))) == "2099-12-31T23:59:59"


def test_text_stays_as_it_was():
    assert stored(["Kohle-ä\n煤\x1bn", None, True]) == ["Kohle-ä\n煤\x1bn", None, True]

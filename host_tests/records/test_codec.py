import math
import struct
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adiabat.records import codec
from adiabat.records.names import NAMES

texts = st.text(max_size=40) | st.sampled_from(NAMES)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | texts,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(texts, inner, max_size=4),
    max_leaves=10,
)


def read(packed):
    return codec.unpack(codec.unescape(packed[1:-1]))


def stored(value):
    return read(codec.pack(1, "start", {"rows": value}))[1]["rows"]


def test_a_record_has_the_bytes_that_the_specification_shows():
    body = bytes.fromhex("0a00 40 f522 ff8178 ba2727 04 f422 e864 f0")
    line = (body + struct.pack("<I", zlib.crc32(body))).replace(b"\n", b"\x1bn")
    assert codec.pack(10, "start", {"x": 1.0023, "rows": [100, None]}) == b"\n" + line + b"\n"


@given(texts, st.dictionaries(texts, values, max_size=5))
def test_values_come_back_and_never_hold_the_separator(kind, fields):
    packed = codec.pack(0x1B0A, kind, fields)
    assert b"\n" not in packed[1:-1]
    assert read(packed) == (kind, fields)


@settings(max_examples=300)
@given(st.floats(allow_nan=False) | st.floats(-1e7, 1e7) | st.floats(-1e-3, 1e-3))
def test_floats_keep_seven_digits(value):
    back = stored(value)
    assert isinstance(back, float)
    assert back == pytest.approx(value, rel=5.01e-7, abs=1e-320)


@given(st.integers(-9_999_999, 9_999_999), st.integers(-15, 5))
def test_a_number_of_seven_digits_comes_back_exactly(digits, exponent):
    value = float(f"{digits}e{exponent}")
    assert stored(value) == value


def test_not_a_number_is_kept_as_such():
    assert math.isnan(stored(math.nan))


@given(st.binary(max_size=60))
def test_nonsense_under_a_good_checksum_is_damage_and_no_crash(body):
    body = b"\1\0\x40" + body
    entry = codec.unpack(body + struct.pack("<I", zlib.crc32(body)))
    assert entry is None or isinstance(entry[1], dict)


def test_no_name_is_in_the_table_twice():
    assert len(set(NAMES)) == len(NAMES)

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adiabat.drivers.balance import Balance
from adiabat.drivers.balance_formats import MAKES, framing, parse
from support.terminal import Uart

# The makers' own example lines, with _ for a space.
STABLE = [
    ("mettler", "S_S_____100.00_g", "100.00"),
    ("mettler", "S_S_____1002.3_mg", "1.0023"),
    ("mettler", "S______1.0023_g", "1.0023"),
    ("kern-kcp", "S_S_0.61240_g", "0.61240"),
    ("sartorius", "+___123.56_g__", "123.56"),
    ("sartorius", "N_____+___123.56_g__", "123.56"),
    ("sartorius", "+__123.5[6]g__", "123.56"),
    ("sartorius", "____1.0023_g__", "1.0023"),
    ("ohaus", "_____192.21_g", "192.21"),
    ("ohaus", "_____1.0023_g_NET", "1.0023"),
    ("ohaus", "_____1.0023_g_____00:00:15", "1.0023"),
    ("a&d", "ST,+0013.538__g", "13.538"),
    ("a&d", "ST,+000012.4_mg", "0.0124"),
    ("kern", "_______1.002_g__", "1.002"),
    ("kern", "M______1,002_g__", "1.002"),
    ("kern", "ST,GS_1.000KG", "1000"),
]
NO_WEIGHT = [
    ("mettler", "S_D_____100.00_g", "unstable"),
    ("mettler", "SD_____100.00_g", "unstable"),
    ("mettler", "S_I", "unstable"),
    ("mettler", "S_+", "out of range"),
    ("mettler", "S_-", "out of range"),
    ("mettler", "SI+", "out of range"),
    ("mettler", "ES", "error"),
    ("mettler", "T_S_____100.00_g", None),
    ("mettler", 'I4_A_"0123456789"', None),
    ("mettler", "S_S_____-1.0023_g", "empty"),
    ("mettler", "S_S______0.0000_g", "empty"),
    ("mettler", "S_S______5.0115_ct", "not in g"),
    ("sartorius", "+___123.56____", "unstable"),
    ("sartorius", "-___123.56_g__", "empty"),
    ("sartorius", "T_____+___123.56_g__", None),
    ("sartorius", "G#____+___123.56_g__", None),
    ("sartorius", "______High____", "out of range"),
    ("sartorius", "Stat________L_______", "out of range"),
    ("sartorius", "___Err_101____", "error"),
    ("ohaus", "_______0.01_g_?", "unstable"),
    ("ohaus", "_____192.21_g_TOTAL", None),
    ("ohaus", "_____192.21_g_T", None),
    ("a&d", "US,+0013.538__g", "unstable"),
    ("a&d", "OL,+9999999E+19", "out of range"),
    ("a&d", "ST,+9999999E+19", None),
    ("a&d", "PT,+0013.538__g", None),
    ("a&d", "0001234", None),
    ("kern", "_______1.002____", "unstable"),
    ("kern", "_-_____1.002_g__", "empty"),
    ("kern", "___________Error", "error"),
    ("kern", "US,GS_1.342KG", "unstable"),
    ("kern", "_____1_1.002_g__", None),
]


def sent(line):
    return line.replace("_", " ").encode()


def listening(uart, make="mettler"):
    settings = {"balance": make, "balance_baud": "auto", "balance_framing": "auto"}
    return Balance(lambda *_: uart, settings)


def steps(balance, count):
    for _ in range(count):
        balance.step()
    return balance.grams


@pytest.mark.parametrize(("make", "line", "grams"), STABLE)
def test_a_stable_weight_is_read_in_grams_with_all_its_digits(make, line, grams):
    with listening(Uart(sent(line) + b"\r\n"), make) as balance:
        assert steps(balance, 3) == grams


@pytest.mark.parametrize(("make", "line", "trouble"), NO_WEIGHT)
def test_other_lines_are_never_a_number(make, line, trouble):
    assert parse(make, sent(line)) == (trouble and (None, trouble))


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (("mettler", "auto", "auto"), (9600, 8, None, 1)),
        (("sartorius", "auto", "auto"), (1200, 7, 1, 1)),
        (("a&d", "auto", "auto"), (2400, 7, 0, 1)),
        (("ohaus", "2400", "7n2"), (2400, 7, None, 2)),
    ],
)
def test_framing_is_the_makes_own_unless_set(settings, expected):
    assert framing(*settings) == expected


def test_a_weight_is_withdrawn_when_the_pan_moves_or_the_balance_falls_silent():
    uart = Uart(b"S S 1.0023 g\r\n")
    with listening(uart) as balance:
        assert steps(balance, 3) == "1.0023"
        uart.reply = b"S D 1.2 g\r\n"
        assert steps(balance, 11) is None
        uart.reply = b"S S 1.2001 g\r\n"
        assert steps(balance, 11) == "1.2001"
        uart.reply = b""
        assert steps(balance, 102) is None
        assert balance.trouble == "silent"


def test_what_was_printed_before_listening_is_not_offered_nor_is_the_end_of_it():
    uart = Uart()
    uart.waiting += b"   1.0023 g\r\n" * 30 + b"   1"
    with listening(uart, "ohaus") as balance:
        assert steps(balance, 3) is None
        uart.waiting += b"2.0023 g\r\n"
        assert steps(balance, 3) is None
        uart.waiting += b"   12.0023 g\r\n"
        assert steps(balance, 3) == "12.0023"


def test_the_balance_is_left_alone_unless_a_weight_is_wanted():
    uart = Uart()
    balance = listening(uart, "kern")
    steps(balance, 30)
    with balance:
        steps(balance, 15)
    steps(balance, 30)
    assert uart.asked == [b"w", b"w"]


PIECES = st.sampled_from([sent(line) for _, line, _ in STABLE + NO_WEIGHT] + [b"\r\n"] * 20)


@given(st.sampled_from(sorted(MAKES)), st.lists(st.binary(max_size=90) | PIECES, max_size=12))
def test_arbitrary_bytes_give_a_positive_decimal_or_nothing(make, pieces):
    uart = Uart()
    with listening(uart, make) as balance:
        steps(balance, 2)
        for piece in pieces:
            uart.waiting += piece
            grams = steps(balance, 1)
            assert grams is None or (Decimal(grams) > 0 and not grams.strip("0123456789."))


@given(st.decimals("0.1", "99999", places=1), st.sampled_from([("mg", -3), ("g", 0), ("kg", 3)]))
def test_units_are_converted_exactly(shown, unit):
    grams, _ = parse("mettler", f"S S {shown:>10} {unit[0]}".encode())
    assert Decimal(grams) == shown.scaleb(unit[1])

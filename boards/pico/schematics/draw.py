"""Draws the SVG files beside this one: `make schematics`."""

import schemdraw.elements as elm
from sheet import MAINS_COLOUR, Point, Sheet

import board

ARM = f"{board.BRIDGE_OHM / 1000:g}k"
TIMING_CAPACITOR = "4.7µ film"


def bridges() -> Sheet:
    s = Sheet("1. Thermistor bridges and ADC", 11.5)
    _bridge(s, 5, ("R1", "R2", "R3", "R7", "R8", "C1", "C2", "C3"), "RT1\nbucket")
    _bridge(s, -4, ("R4", "R5", "R6", "R9", "R10", "C4", "C5", "C6"), "RT2\njacket")
    s.box((14, 9), (18, -7), "U1\nADS1220")
    for y, name in ((6, "AIN0"), (4, "AIN1"), (-3, "AIN2"), (-5, "AIN3")):
        s.pin((14, y), name, "left")
    right = (
        (8, "AVDD", "3V3A"),
        (7, "DVDD", "3V3"),
        (6, "REFP0", "2.048 V"),
        (4, "SCLK", "ADC_SCK"),
        (3, "DIN", "ADC_MOSI"),
        (2, "DOUT", "ADC_MISO"),
        (-0.5, "/CS", "ADC_CS"),
        (-1.5, "/DRDY", "ADC_DRDY"),
    )
    for y, name, net in right:
        s.pin((18, y), name, "right")
        s.wire((18, y), (19, y))
        s.net((19, y), net, "right")
    for y, name in ((-3.5, "REFN0"), (-4.5, "AVSS"), (-5.5, "DGND"), (-6.5, "CLK")):
        s.pin((18, y), name, "right")
        s.wire((18, y), (19, y), (19, y - 1))
    s.dots((19, -4.5), (19, -5.5), (19, -6.5))
    s.ground((19, -7.5))
    s.net((1, -11), "3V3", "left")
    s.resistor((1, -11), (4, -11), "R11 10")
    s.wire((4, -11), (7, -11))
    s.supply((4, -11), "3V3A")
    s.to_ground(elm.Capacitor(), (4, -11), "C7\n10µ")
    s.box((7, -10.3), (10, -11.7), "U2 REF3020")
    s.ground((8.5, -11.7))
    s.wire((10, -11), (13, -11))
    s.to_ground(elm.Capacitor(), (11, -11), "C8\n100n")
    s.net((13, -11), "2.048 V", "right")
    s.text((15.5, -12.3), "Each supply pin of every IC\nhas 100n to ground.")
    return s


def _bridge(s: Sheet, y: float, names: tuple[str, ...], probe: str) -> None:
    top, upper, lower, plus, minus, across, plus_c, minus_c = names
    s.supply((1, y + 3.5), "2.048 V")
    s.wire((1, y + 3.5), (4, y + 3.5))
    s.resistor((1, y + 3.5), (1, y + 1.5), f"{top}\n{ARM}")
    s.resistor((4, y + 3.5), (4, y + 1.5), f"{upper}\n{ARM}")
    s.wire((1, y + 1.5), (1, y - 1))
    s.wire((4, y + 1.5), (4, y - 1), (5.5, y - 1))
    s.part(elm.Thermistor(), (1, y - 1), (1, y - 3), probe)
    s.resistor((4, y - 1), (4, y - 3), f"{lower}\n{ARM}")
    s.wire((1, y - 3), (4, y - 3))
    s.ground((1, y - 3))
    s.wire((1, y + 1), (5.5, y + 1))
    for level, name in ((y + 1, plus), (y - 1, minus)):
        s.resistor((5.5, level), (8, level), f"{name} 470")
        s.wire((8, level), (14, level))
    s.part(elm.Capacitor(), (8.7, y + 1), (8.7, y - 1), f"{across}\n100n")
    s.part(elm.Capacitor(), (11, y + 1), (11, y + 3), f"{plus_c}\n10n")
    s.wire((11, y + 3), (13, y + 3))
    s.ground((13, y + 3))
    s.to_ground(elm.Capacitor(), (11, y - 1), f"{minus_c}\n10n")
    s.dots((1, y + 3.5), (1, y + 1), (4, y - 1), (1, y - 3))
    s.dots((8.7, y + 1), (8.7, y - 1), (11, y + 1))


def firing() -> Sheet:
    s = Sheet("2. Firing chain: five switches in series, all on the high side", 3)
    s.net((1, 0), "12 V", "left")
    s.part(elm.Fuse(), (1, 0), (4, 0), "F1 T4A")
    _high_side(s, 4, ("Q1", "R20", "R21", "Q3"), "gate", "GATE")
    s.wire((8, 0), (16, 0))
    s.resistor((9.5, 0), (9.5, -3), "R24\n22k")
    s.to_ground(elm.ResistorIEC(), (9.5, -3), "R25\n4.7k")
    s.dots((9.5, 0))
    s.wire((9.5, -3), (12.4, -3))
    _sense(s, (12.4, -3), "Q5", "GATE_LIVE")
    _high_side(s, 16, ("Q2", "R22", "R23", "Q4"), "one-shot", "PULSE")
    s.wire((20, 0), (22, 0))
    s.net((22, 0), "X", "right")

    s.net((1, -8.5), "X", "left")
    s.part(elm.Switch(), (1, -8.5), (5, -8.5), "K1 pole 3\nmaster relay")
    s.part(elm.Switch(), (5, -8.5), (8, -8.5), "S1a\nkey")
    s.part(elm.Button(), (8, -8.5), (11, -8.5), "S2a\nFIRE")
    s.resistor((11, -8.5), (14, -8.5), "R26\n0.04, 2 W")
    s.wire((14, -8.5), (22, -8.5))
    s.net((20, -8.5), "BOMB", "top")
    s.resistor((22, -8.5), (22, -12.5), "fuse wire\nin the bomb")
    s.ground((22, -12.5))
    s.box((10.7, -10), (14.3, -12), "U5\nINA180A2")
    for x, name, side in ((11, "IN+", "left"), (14, "IN−", "right")):
        s.wire((x, -8.5), (x, -10))
        s.dots((x, -8.5))
        s.pin((x, -9.6), name, side)
    s.resistor((14.3, -11.5), (16.7, -11.5), "R27 4.7k")
    _sense(s, (16.7, -11.5), "Q6", "FUSE_CURRENT")
    s.text(
        (0, -11),
        "U3, U4, U5 and U6 run from 3V3.\nGATE_LIVE and FUSE_CURRENT have\nthe pull-up of sheet 5.",
    )

    end = s.output((3.5, -17), "FIRE_GATE", "R28")
    s.wire(end, (8, -17))
    s.wire((6, -17), (6, -16))
    s.dots((6, -17))
    s.net((6, -16), "GATE", "top")
    _monostable(s, (8, -17), "U3", ("R29\n909k", "C20", "D1"), "/Q")
    s.wire((12, -17), (17, -17))
    s.to_ground(elm.ResistorIEC(), (15, -17), "R30\n100k")
    s.net((17, -17), "PULSE: 3 s, not retriggerable", "right")
    return s


def _high_side(s: Sheet, x: float, names: tuple[str, ...], role: str, control: str) -> None:
    switch, hold_off, series, driver = names
    s.box((x + 1.5, 0.6), (x + 4, -0.9), "")
    s.text((x + 2.75, 1.35), f"{switch} IRF4905\n{role}", "center")
    s.pin((x + 1.5, 0), "S", "left")
    s.pin((x + 4, 0), "D", "right")
    s.text((x + 2.75, -0.6), "G", "center", size=10)
    s.wire((x, 0), (x + 1.5, 0))
    s.resistor((x, 0), (x, -2), f"{hold_off}\n10k")
    s.wire((x, -2), (x + 2.75, -2))
    s.wire((x + 2.75, -0.9), (x + 2.75, -2))
    s.dots((x, 0), (x + 2.75, -2))
    drain = s.low_side((x + 1.38, -4.6), driver)
    s.resistor((drain[0], -2), drain, f"{series}\n1k")
    s.net((x + 1.38, -4.6), control, "left")


def _sense(s: Sheet, base: Point, name: str, signal: str) -> None:
    x, y = s.npn(base, name)
    s.wire((x, y), (x, y + 0.6))
    s.net((x, y + 0.6), signal, "top")


def _monostable(s: Sheet, trigger: Point, name: str, timing: tuple[str, ...], b: str) -> None:
    """Half a 74HC4538, triggered by a rising edge at A. Q is opposite A."""
    x, y = trigger
    resistor, capacitor, diode = timing
    s.box((x, y + 0.7), (x + 4, y - 4.2), f"{name}\n74HC4538")
    for level, pin in ((y, "A"), (y - 2.6, "/B"), (y - 3.6, "/CLR")):
        s.pin((x, level), pin, "left")
    for level, pin in ((y, "Q"), (y - 1, "/Q"), (y - 3.6, "RxCx")):
        s.pin((x + 4, level), pin, "right")
    for level, net in ((y - 2.6, b), (y - 3.6, "START")):
        s.wire((x, level), (x - 0.6, level))
        s.net((x - 0.6, level), net, "left")
    if b == "/Q":
        s.wire((x + 4, y - 1), (x + 4.6, y - 1))
        s.net((x + 4.6, y - 1), b, "right")
    s.wire((x + 4, y - 3.6), (x + 11.5, y - 3.6))
    s.to_ground(elm.Capacitor(), (x + 5, y - 3.6), f"{capacitor}\n{TIMING_CAPACITOR}")
    s.resistor((x + 9.5, y - 3.6), (x + 9.5, y - 1.8), resistor)
    s.part(elm.Diode(), (x + 11.5, y - 3.6), (x + 11.5, y - 1.8), f"{diode}\nBAS416")
    s.wire((x + 9.5, y - 1.8), (x + 13, y - 1.8))
    s.dots((x + 9.5, y - 3.6), (x + 11.5, y - 1.8))
    s.net((x + 13, y - 1.8), "3V3", "right")


def continuity() -> Sheet:
    s = Sheet("3. Continuity test", 2.5)
    end = s.output((3.5, 0), "FUSE_TEST", "R40")
    half = board.FUSE_TEST_OHM // 2
    s.resistor(end, (8.5, 0), f"R41 {half}")
    s.resistor((8.5, 0), (11.3, 0), f"R42 {half}")
    s.part(elm.Schottky(), (11.3, 0), (14, 0), "D3 BAT54")
    s.net((14, 0), "BOMB", "right")
    s.net((1.5, -6), "BOMB", "left")
    s.resistor((1.5, -6), (4.5, -6), "R43 10k")
    s.wire((4.5, -6), (10, -6))
    s.part(elm.Diode(), (4.5, -6), (4.5, -4.2), "D4 BAV199")
    s.supply((4.5, -4.2), "3V3")
    s.to_ground(elm.Diode().reverse(), (4.5, -6), "D4")
    s.to_ground(elm.Capacitor(), (7, -6), "C40\n1n")
    amplifier = s.drawing.add(elm.Opamp().theta(0).flip().anchor("in2").at((10, -6)))
    s.text((11, -5), "U6 OPA333", "center")
    level = amplifier.out[1]
    s.wire(amplifier.in1, (9.3, amplifier.in1[1]), (9.3, -9.3))
    s.resistor((9.3, -9.3), (13, -9.3), "R44 49.9k")
    s.to_ground(elm.ResistorIEC(), (9.3, -9.3), "R45 1.02k, to the bomb's return terminal")
    s.wire((13, -9.3), (13, level))
    s.wire(amplifier.out, (14, level))
    s.dots((13, level))
    s.net((14, level), "FUSE_SENSE", "right")
    return s


def heating() -> Sheet:
    s = Sheet("4. Heartbeat relay, heater and valves", 7)
    s.wire(s.output((3.5, 0), "HEARTBEAT", "R50"), (7, 0))
    _monostable(s, (7, 0), "U4", ("R51\n604k", "C50", "D2"), "3V3")
    s.wire((11, 0), (15.5, 0), (15.5, 0.6), (16.5, 0.6))
    s.to_ground(elm.ResistorIEC(), (13.5, 0), "R52\n100k")
    x, y = _coil(s, s.low_side((16.5, 0.6), "Q7"), "K1\ncoil")
    s.part(
        elm.Switch(), (x - 5, y + 1), (x, y + 1), "S3 float switch: opens when the jacket is low"
    )
    s.wire((x, y), (x, y + 1))
    s.net((x - 5, y + 1), "12 V", "left")
    s.net((1, 4), "3V3", "left")
    s.resistor((1, 4), (4, 4), "R53 100k")
    s.to_ground(elm.Capacitor(), (4, 4), "C51\n1µ")
    s.wire((4, 4), (5.5, 4))
    s.net((5.5, 4), "START", "right")

    hot = s.low_side(s.output((3.5, -11), "HEAT", "R54"), "Q8")
    s.supply(_coil(s, hot, "K2 input, or\nhot valve"), "12 V")
    cold = s.low_side(s.output((15, -11), "COOL", "R55"), "Q9")
    s.supply(_coil(s, cold, "cold\nvalve"), "12 V")

    s.text((0, -14.5), "With valves", size=14)
    s.net((1.5, -16.5), "12 V", "left")
    s.part(elm.Switch(), (1.5, -16.5), (5, -16.5), "K1 pole 1")
    s.part(elm.Switch(nc=True), (5, -16.5), (10, -16.5), "S4 cut-out, 45 °C")
    s.wire((10, -16.5), (12, -16.5))
    s.to_ground(elm.RBox(), (12, -16.5), "master valve, normally closed, with a flyback diode")
    _mains(s, -23)
    return s


def _coil(s: Sheet, drain: Point, label: str) -> Point:
    """A load above a low-side switch, with its flyback diode. Returns its upper end."""
    x, y = drain
    s.part(elm.RBox(), drain, (x, y + 2), label)
    s.part(elm.Diode(), (x + 3, y), (x + 3, y + 2), "1N4004")
    s.wire(drain, (x + 3, y))
    s.wire((x, y + 2), (x + 3, y + 2))
    s.dots(drain, (x, y + 2))
    return x, y + 2


def _mains(s: Sheet, y: float) -> None:
    s.colour(MAINS_COLOUR)
    s.text((0, y + 2.7), "With a heater. MAINS: AN ELECTRICIAN'S WORK", size=14)
    s.box((2, y + 0.7), (4.5, y - 3.2), "RCBO\n30 mA\ntwo-pole")
    for level, name in ((y, "L"), (y - 2.5, "N"), (y - 4.2, "PE")):
        s.net((1, level), name, "left")
        s.wire((1, level), (2, level))
    s.part(elm.Switch(), (4.5, y), (8, y), "K1 pole 1\nmaster relay")
    s.part(elm.Switch(), (8, y), (12, y), "K2\nzero-crossing")
    s.part(elm.Switch(nc=True), (12, y), (16, y), "S4 cut-out, 45 °C\nmanual reset")
    s.part(elm.Fuse(), (16, y), (20, y), "F2 boil-dry\nthermal fuse")
    s.resistor((20, y), (20, y - 2.5), "heater")
    s.wire((20, y - 2.5), (4.5, y - 2.5))
    s.wire((2, y - 4.2), (8, y - 4.2))
    s.net((8, y - 4.2), "heater sheath, jacket, lid, stirrer motor, enclosure", "right")


def panel() -> Sheet:
    s = Sheet("5. Inputs, panel, options and power", 4.2)
    s.net((3.5, 0), "each input", "left")
    s.wire((3.5, 0), (7, 0))
    s.resistor((4.5, 0), (4.5, 2), "4.7k")
    s.supply((4.5, 2), "3V3")
    s.to_ground(elm.Capacitor(), (4.5, 0), "10n")
    s.part(elm.Switch(), (7, 0), (10, 0), "contact")
    s.ground((10, 0))
    contacts = (
        ("BUTTON_DOWN", "S2b, the FIRE button's second contact"),
        ("KEY_ARMED", "S1b, the key's second pole"),
        ("LID_SHUT", "lid switch"),
        ("RELAY_OPEN", "K1's mirror contact, normally closed"),
        ("STIRRER_TURNING", "rotation monitor"),
        ("WATER_FLOWING", "flow or pressure switch"),
    )
    for row, (signal, contact) in enumerate(contacts):
        s.net((15.5, 2.5 - row), signal, "left")
        s.text((16, 2.5 - row), contact)
    s.net((3.5, -5), "LIGHT", "left")
    s.resistor((3.5, -5), (6.5, -5), "R60 220")
    s.part(elm.LED(), (6.5, -5), (9, -5), "")
    s.ground((9, -5))
    drain = s.low_side(s.output((15, -8), "BUZZER", "R61"), "Q10")
    s.supply(_coil(s, drain, "active\nbuzzer"), "12 V")
    options = (
        (-8, "MAX3232\nto the balance", (("BALANCE_TX", "T1IN"), ("BALANCE_RX", "R1OUT"))),
        (-11, "DS3231\nmodule", (("CLOCK_SDA", "SDA"), ("CLOCK_SCL", "SCL"))),
        (-14, "DS18B20\n4.7k, DQ to 3V3", (("ROOM_PROBE", "DQ"),)),
    )
    for y, label, pins in options:
        s.box((4.5, y + 0.6), (10.5, y - 1.6), label)
        for row, (signal, pin) in enumerate(pins):
            s.net((3.5, y - row), signal, "left")
            s.wire((3.5, y - row), (4.5, y - row))
            s.pin((4.5, y - row), pin, "left")
    s.text((12, -11), "All three options run from 3V3.")
    s.net((13, -14), "12 V", "left")
    s.wire((13, -14), (14, -14))
    s.box((14, -13.2), (17, -14.8), "U7\n5 V regulator")
    s.ground((15.5, -14.8))
    s.part(elm.Schottky(), (17, -14), (20.5, -14), "D5 1N5817")
    s.net((20.5, -14), "VSYS", "right")
    return s


if __name__ == "__main__":
    for draw in (bridges, firing, continuity, heating, panel):
        draw().save(draw.__name__)

"""Settings of the console, the panel and the balance."""

from adiabat.methods.keys import Choice

_SWITCH = ("on", "off")

KEYS = (
    Choice("status_line", _SWITCH, "on", "Live status in front of the prompt", live=True),
    Choice("buzzer", _SWITCH, "on", "Sound for ready, fired, done and fault", live=True),
    Choice(
        "balance",
        ("none", "mettler", "sartorius", "ohaus", "a&d", "kern", "kern-kcp"),
        "none",
        "Make of the balance on the second serial port",
        live=True,
    ),
    Choice(
        "balance_baud",
        ("auto", "600", "1200", "2400", "4800", "9600", "19200", "38400"),
        "auto",
        "Speed of the balance's port; auto is the make's usual one",
        live=True,
    ),
    Choice(
        "balance_framing",
        ("auto", "8n1", "8n2", "8e1", "8o1", "7e1", "7o1", "7n2", "7e2", "7o2"),
        "auto",
        "Data bits, parity and stop bits of the balance; auto is the make's usual ones",
        live=True,
    ),
)

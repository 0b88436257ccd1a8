"""Settings of the apparatus. `match`, `tune` and `probes` fill in most of them."""

from adiabat.methods.keys import Choice, Key


def _steinhart_hart(probe: str) -> tuple[Key, ...]:
    # The defaults are the 44006 curve, 10 kohm at 25 °C.
    return (
        Key(probe + "_a", "", -0.001, 0.003, 1.0295e-3, "Steinhart-Hart A; set by probes"),
        Key(probe + "_b", "", 0.00005, 0.0006, 2.391e-4, "Steinhart-Hart B; set by probes"),
        Key(probe + "_c", "", -1.5e-6, 1.5e-6, 1.568e-7, "Steinhart-Hart C; set by probes"),
    )


KEYS = (
    (
        Choice("jacket", ("adiabatic", "isoperibol", "static"), "adiabatic", "Kind of jacket"),
        Choice("drive", ("heater", "valves"), "heater", "A heater, or hot and cold water valves"),
        Key("set_point", "°C", 15, 38, 28.0, "Temperature of an isoperibol jacket"),
        Key("max_temperature", "°C", 25, 44, 40.0, "Water above this is a fault"),
        Key("valve_opening", "s", 0.1, 1, 0.2, "Shortest time for which a valve is opened"),
        Choice(
            "corrections",
            ("all", "drift", "none"),
            "all",
            "Of an adiabatic rise: drift leaves out the head's; none is final minus initial",
        ),
        Key("probe_offset", "K", -0.5, 0.5, 0.0, "Jacket probe minus bucket probe; set by match"),
        # Until `tune` has run, the gains suit a middling jacket with a long delay.
        Key("kp", "/K", 0, 10000, 0.75, "Proportional gain; set by tune"),
        Key("ki", "/K/s", 0, 100, 0.015, "Integral gain; set by tune"),
        Key("kd", "s/K", 0, 10000, 4.0, "Derivative gain; set by tune"),
        Choice("feed_forward", ("on", "off"), "on", "Off leaves a plain PID loop, for comparison"),
        Key("jacket_gain", "K/s", 0.002, 5, 0.1, "Jacket's rise at full drive; set by tune"),
        Key("jacket_lag", "s", 0, 60, 5.0, "Jacket's lag; set by tune"),
        Key("jacket_delay", "s", 0, 60, 5.0, "Jacket's delay; set by tune"),
        Key("jacket_loss", "/s", 0, 0.1, 0.002, "Jacket's cooling constant; set by tune"),
        Key("jacket_rest", "°C", 0, 40, 12.0, "Where the undriven jacket ends up; set by tune"),
    )
    + _steinhart_hart("bucket")
    + _steinhart_hart("jacket")
)

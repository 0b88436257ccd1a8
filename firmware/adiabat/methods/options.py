"""The settings for how the laboratory works, and for the limits of its bombs."""

from adiabat.methods.constants import BOMB, EXPECTED, METHOD
from adiabat.methods.keys import Choice, Constant, Key, Text, Whole

LABORATORY = (
    METHOD,
    Choice("mode", ("full", "forecast"), "full", "forecast ends a run early"),
    Text("operator", 24, "", "who is at the bench", True),
    Text("lab", 60, "", "the laboratory's name, for reports", True),
    BOMB,
    Choice("unit", ("auto", "J/g", "MJ/kg", "cal/g", "Btu/lb"), "auto", "unit shown", True),
    Choice("checks", ("standard", "rolling"), "standard", "D5865 11.2 or 11.3"),
    Choice("titration", ("measured", "calculated"), "measured", "D5865 10.6.1.1 or 10.6.1.2"),
    Choice("capacity_model", ("constant", "line"), "constant", "CEN 9.7.1 or 9.7.2"),
    Choice("mass_basis", ("water", "total"), "water", "what is kept constant, CEN 9.6"),
    Key("max_energy", "J", 1000, 100000, 40000, "the bomb's greatest charge, aids included"),
    Key("max_mass", "g", 0.01, 10, 1.5, "the bomb's greatest sample"),
    Whole("service_interval", "firings", 1, 10000, 500, "between services of a bomb"),
    Constant("oxygen_min", "MPa", 0.5, 4, "lowest filling pressure"),
    Constant("oxygen_max", "MPa", 0.5, 4, "highest filling pressure"),
    EXPECTED,
)

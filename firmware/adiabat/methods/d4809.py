"""ASTM D4809-13: liquid hydrocarbon fuels. `d5865` explains the data."""

NAME = "d4809"
TITLE = "ASTM D4809-13"
JACKETS = ("adiabatic", "isoperibol")
FORECAST = None

# 10.9: the three final readings start 6 min after firing.
ADIABATIC = {"settle_s": 900, "head_hold_s": 120, "steady_s": 120, "main_s": 480}
# 10.8.1, 10.8.3 and Eq 7
PERIODS = {"settle_s": 300, "fore_s": 360, "main_s": 720, "after_s": 600, "dickinson": 0.63}

CONSTANTS = {
    "acid_j_ml": 5.0,  # 11.3; 4.186 for the carbonate of 7.8.2
    "sulfur_j_g": 58.6,
    "sulfur_full_j_g": 94.1,
    "chromel_j_mm": 0.96,
    "chromel_j_g": 5900,  # the text gives lengths only; the masses are D5865's
    "iron_j_g": 7500,
    "hydrogen_j_g": 212.2,  # Eq 12
    "repeatability": 97,
    "reference_limit": 97,
    "oxygen_min": 2.5,  # Note 7
    "oxygen_max": 3.55,
    "expected": 46000,
}
# Table 1: factor A in mJ/(g K), for gross values from 43 000 J/g in steps of 250 J/g.
TABLE_A = (
    (1570, 1670, 1780, 1880, 1990, 2090, 2190, 2300, 2400, 2500, 2610)
    + (2710, 2820, 2920, 3020, 3130, 3230, 3330, 3440, 3540, 3650)
)  # fmt: skip

CHARGE = ("id", "mass", "tape_mass")
FINDINGS = ("wire", "acid", "sulfur", "hydrogen")
UNIT = "MJ/kg"  # 3.2.4
REPORT_STEP_J_G = 5

SERIES = {"runs": 6, "rsd_percent": 0.10, "least_days": 3}  # 9.1, 9.1.1
CHECKS = "latest"
CHECK_TESTING_DAYS = 2  # 9.1.1

CONDITIONS = (
    ("start_shift", -0.5, 0.5, "10.7.1.2, 10.8.2"),
    ("rise_shift", -0.3, 0.3, "10.7.1.2"),
)
CLAUSES = {
    "jacket": "4.1",
    "oxygen": "10.6",
    "capacity": "Eq 3",
    "gross": "Eq 9",
    "series": "9.1",
    "interval": "9.1.1",
    "checks": "9.1.1",
}

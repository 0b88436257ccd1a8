"""ASTM D5865-03: coal and coke. The comments here explain the data of every method."""

NAME = "d5865"
TITLE = "ASTM D5865-03"
JACKETS = ("adiabatic", "isoperibol")
FORECAST = "10.4.2"  # the clause that lets a run end early

# Least times: from lid shut; with the jacket within 0.01 K; of steady readings; from firing.
ADIABATIC = {"settle_s": 0, "head_hold_s": 0, "steady_s": 30, "main_s": 0}  # 10.4.1, 10.4.3
# In place of Annex A1's radiation correction, these are CEN/TS 15400 B.4 and B.5.
PERIODS = {"settle_s": 300, "fore_s": 300, "main_s": 600, "after_s": 300, "dickinson": None}

# The defaults of the settings in `constants` that differ from method to method.
CONSTANTS = {
    "acid_j_ml": 4.2,  # 7.6
    "sulfur_j_g": 55.2,  # Eq 6
    "sulfur_full_j_g": 94.51,  # Eq 8
    "chromel_j_mm": 0.96,  # Eq 2
    "chromel_j_g": 5900,  # Eq 3
    "iron_j_g": 7500,
    "hydrogen_j_g": 215.5,
    "repeatability": 115,
    "reference_limit": 115,
    "oxygen_min": 2.0,  # 10.2.3, which also gives the top as 30 atm
    "oxygen_max": 3.04,
    "expected": 33000,
}

# What text mode asks for: when a sample run starts, and at `finish`.
CHARGE = ("id", "mass")
FINDINGS = ("wire", "acid", "sulfur", "moisture")
UNIT = "J/g"
REPORT_STEP_J_G = 1

# The calibration series, its limit, and the rule in `checks` that later runs follow.
SERIES = {"runs": 10, "rsd_percent": 0.15}  # 10.8.1, 10.8.2
CHECKS = "ladder"
CHECK_DAYS = 31  # 11.1
# Table 2: runs, their greatest range, and their mean's greatest difference, in percent.
LADDER = (
    (1, 0.0, 0.17, "11.2.1"),
    (2, 0.21, 0.13, "11.2.2"),
    (4, 0.33, 0.08, "11.2.3"),
    (6, 0.42, 0.08, "11.2.4"),
    (10, 0.50, 0.04, "11.2.5"),
)
ROLLING = {"runs": 20, "trend": 7, "single": "11.3.1"}  # 11.3

# A quantity of `lab/wording.py`, its lowest and highest value, and the clause.
CONDITIONS = (
    ("standard_mass", 0.8, 1.2, "10.1"),
    ("sample_mass", 0.8, 1.2, "12.1"),
    ("start_shift", -0.5, 0.5, "12.2"),
    ("head", -0.1, 0.1, "6.5"),
    ("stirring", -0.001, 0.001, "6.4"),
)
CLAUSES = {
    "jacket": "1.1",
    "oxygen": "10.2.3",
    "capacity": "Eq 5",
    "gross": "4.1",
    "series": "10.8",
    "interval": "11.1",
    "checks": "11.2.6",
    "rolling": "11.3",
}

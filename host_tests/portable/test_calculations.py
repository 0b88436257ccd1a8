"""The methods' printed examples, and figures worked by hand from their equations."""

from adiabat.errors import Refused
from adiabat.methods import statistics
from adiabat.methods.calc import calculate
from portable.approx import close, raises

CEN = "value method=cen15400 capacity=8961 rise=2.630 mass=1.1924 wire=21.5J "
WET = "acid=4.9 sulfur=0.02 moisture=3.0 total_moisture=40.0 "
JET = "value method=d4809 capacity=10250 rise=2.9812 mass=0.64213 wire=75mm acid=10.2 sulfur=0.12 "
TAPE = "tape_mass=0.0312 tape_value=26000 "
PLAIN = "value capacity=10000 rise=2.5 mass=1 "  # 25 000 J/g before any correction
TABLE_1 = "10257.7 10249.3 10270.2 10253.5 10245.1 10249.3 10240.9 10266.0 10257.7 10245.1"


def calc(line):
    return calculate(line.strip().split(" "))[0]


def gives(line, tolerance=0.1, **wanted):
    found = calc(line)
    for name in wanted:
        close(found[name], wanted[name], tolerance)


def test_heat_capacity_under_each_method():
    cen = "method=cen15400 standard=26465 mass=1.0282 rise=3.043 wire=21.5J acid=6.5"
    gives("capacity " + cen, 0.6, capacity_j_k=8962)
    gives("capacity mass=1.0012 rise=2.5940 wire=82mm acid=8.3", capacity_j_k=10254.173)
    d4809 = "method=d4809 mass=1.1340 rise=2.9375 wire=70mm wire_type=iron acid=7.6"
    gives("capacity " + d4809, capacity_j_k=10252.2335)
    e711 = "method=e711 mass=1.1021 rise=2.8544 wire=7.5cm acid=2.1"
    gives("capacity " + e711, capacity_j_k=10253.9775)


def test_cen_annex_e_and_its_net_values():
    gives(CEN + WET, 1.5, gross_j_g=19721, gross_dry_j_g=20330, gross_received_j_g=12198)
    line = CEN + WET + "hydrogen_dry=6.2 oxygen_dry=43.0 nitrogen_dry=0.4"
    gives(line, net_dry_j_g=18980.4384, net_received_j_g=10411.063)
    # 20330.80 - 206 x 6.2, then x 0.6 - 23.05 x 40; and E.5
    gives(line, net_constant_volume_dry_j_g=19053.60, net_constant_volume_received_j_g=10510.16)
    gives(line, gross_constant_pressure_dry_j_g=20334.2)


def test_cen_analyses_of_the_washings():
    gives(CEN + "nitrate=28.0mg sulfate=42.0mg", gross_j_g=19613.2925)
    gives(CEN + "baoh2=13.2 hcl=15.5", gross_j_g=19613.8544)
    gives(PLAIN + "method=cen15400 nitrate=10mg sulfur=2", gross_j_g=25000 - 9.7 - 188.2)


def test_aid_cotton_and_ignition():
    line = "value method=cen15400 capacity=8961 rise=2.412 mass=0.6012 wire=3.6mg cotton=2.9mg "
    gives(line + "acid=5.1 sulfur=0.8 aid_mass=0.4975 aid_value=26465", gross_j_g=13834.3809)
    gives(PLAIN + "ignition=12 wire=10cm wire_type=platinum", gross_j_g=24988)


def test_coal_on_each_basis():
    line = "value capacity=10253.5 rise=2.7841 mass=1.0023 wire=9.8mg wire_type=iron acid=21.4 "
    line += "sulfur=2.31 moisture=2.4 total_moisture=9.1 ash=7.6 hydrogen=5"
    gives(line, gross_j_g=28190.7454, gross_dry_j_g=28883.9604, gross_received_j_g=26255.52)
    gives(line, gross_daf_j_g=28190.7454 / 0.9, net_j_g=28190.7454 - 1077.5)


def test_net_value_as_received_is_that_as_weighed_when_the_moistures_are_equal():
    for method in ("d5865", "e711", "cen15400"):
        found = calc(PLAIN + "hydrogen=6 moisture=8 total_moisture=8 method=" + method)
        close(found["net_received_j_g"], found["net_j_g"], 0.02)
        close(found["net_j_g"], 25000 - 6 * 214, 25)


def test_jet_fuel_at_25_c():
    line = JET + TAPE + "final_temp=28.0 hydrogen=13.8"
    gives(line, gross_j_g=46125.5268, gross_25c_j_g=46134.1375, net_j_g=43205.7775)
    gives(line, gross_constant_pressure_j_g=46218.9385)
    gives(JET + TAPE + "fuel=aviation", net_j_g=10025 + 0.7195 * 46125.5268)
    assert "net_j_g" not in calc(JET)
    assert "Table 1" in calc(PLAIN + "method=d4809 final_temp=28")["warnings"][0]


def test_refuse_derived_fuel():
    line = "value method=e711 capacity=10256 rise=1.7733 mass=1.0412 wire=0.0121g acid=1.9 "
    gives(line + "sulfur=0.25 hydrogen=6.1", gross_j_g=17347.5204, net_j_g=16032.1164)


def test_semi_micro_bomb_in_calories():
    line = "value capacity=558.91704cal/K rise=0.25183041 mass=0.0602 wire=15.82cal acid=0.75cal"
    gives(line, gross_j_g=8636.6688)


def test_wire_left_over_is_taken_from_the_wire_fitted():
    gives(PLAIN + "wire_left=2cm", wire_j=76.8)
    gives(PLAIN + "wire_left=4mg wire_start=16mg", wire_j=70.8)


def test_calculated_titration_of_d5865():
    pairs = "7.8@7.7443 7.0@8.2188 11.0@10.5114 10.3@10.6420 10.5@11.6584 13.0@12.6491"
    gives("series fit=acid " + pairs, 0.0001, acid_slope=1.0826, acid_intercept=-1.1496)
    gives(PLAIN + "acid_slope=4 acid_intercept=-1 sulfur=2", acid_j=37.8, sulfur_j=189.02)


def test_benzoic_acid_factor_of_d4809():
    # 197 x -0.5 + 42 x (4 - 3) + 30 x (8 - 3) - 45 x 3 = -41.5 ppm
    line = "capacity mass=1 rise=2.5 bomb_volume=0.25l bomb_water=2 oxygen=2.54 final_temp=28"
    gives(line, 0.01, standard_j_g=26452.902)


def test_total_mass_basis_of_cen():
    gives("capacity mass=1 rise=2.6454 crucible_mass=10", capacity_j_k=10041.8)
    gives(PLAIN + "crucible_mass=10 crucible_type=quartz", gross_j_g=25000 - 2.5 * 34.4)


def test_hand_readings_with_the_examples_of_e711():
    line = "value capacity=10000 mass=1 "
    glass = "initial_temp=24 final_temp=28 immersed_to=16 stem_temp=26"
    gives(line + glass, 0.00001, stem_correction_k=0.0064, rise_k=4.0064)
    glass = "initial_temp=80F final_temp=86F stem_temp=82F stem_calibrated=72F"
    gives(line + glass, 0.00005, stem_correction_k=0.0054 / 1.8)
    line += "initial_temp=24 final_temp=26.5 final_correction=0.003 initial_correction=0.001 "
    times = "fire_time=5 mid_time=6.2 final_time=12 fore_drift=0.004 after_drift=-0.001"
    gives(line + times, 0.00001, rise_k=2.502 - 0.0048 + 0.0058)


def test_series_of_d5865_table_1():
    gives("series " + TABLE_1, 0.002, mean_j_k=10253.48, sd_j_k=9.4609, rsd_percent=0.0923)
    assert calc("series " + TABLE_1)["accepted"]
    assert not calc("series " + TABLE_1[:-8])["accepted"]


def test_d4809_takes_the_last_six():
    found = calc("series method=d4809 10400 10251 10244 10259 10238 10255 10262")
    close(found["mean_j_k"], 10251.5, 0.01)
    assert found["accepted"]
    assert not calc("series method=d4809 10251 10234 10269 10238 10255 10262")["accepted"]


def test_cen_line_passes_where_the_mean_would_not():
    pairs = "9960@2 9962@2 9980@2.5 9982@2.5 10020@3.5 10022@3.5 10040@4 10042@4"
    line = "series method=cen15400 "
    gives(line + pairs, 0.01, capacity_slope=40, capacity_intercept_j_k=9881, sd_j_k=1.1547)
    assert calc(line + pairs)["accepted"]
    assert not calc(line + " ".join([pair.split("@")[0] for pair in pairs.split()]))["accepted"]
    gives(PLAIN + "capacity_slope=40", gross_j_g=25250)


def test_check_ladder():
    for values, verdict, more in (
        ("10266", "keep", 0),
        ("10269", "run_more", 1),
        ("10269 10255", "keep", 0),
        ("10269 10240", "run_more", 2),
        ("10269 10240 10255", "run_more", 1),
        ("10269 10240 10255 10251", "keep", 0),
        ("10269 10266 10271 10262 10268 10264", "run_more", 4),
        ("10269 10266 10271 10262 10268 10264 10270 10261 10267 10265", "replace", 0),
        ("10269 10296 10241 10282 10238 10294 10270 10231 10287 10265", "investigate", 0),
    ):
        found = calc("check capacity=10250 " + values)
        assert (found["verdict"], found["more_runs"]) == (verdict, more), values
        close(found["capacity_j_k"], 10266.3 if verdict == "replace" else 10250, 0.01)


def test_a_check_exactly_at_its_limit_passes():
    assert calc("check capacity=10000 10017")["verdict"] == "keep"
    assert calc("check capacity=10000 10017.1")["verdict"] == "run_more"


def test_grubbs_limits_are_those_of_e178():
    for count, limit in ((3, 1.153), (6, 1.822), (10, 2.176), (15, 2.409), (20, 2.557)):
        close(statistics.grubbs_limit(count), limit, 0.001)
    assert calc("series " + TABLE_1)["outlier_j_k"] is None
    close(calc("series 10250 10251 10249 10250 10252 10290")["outlier_j_k"], 10290, 0.01)


def test_the_four_trends():
    assert statistics.trend([0, 0, 0, 5, 4, 5, 4, 5, 4, 5], 7) == "above the mean"
    assert statistics.trend([9, 9, 9, 5, 4, 5, 4, 5, 4, 5], 7) == "below the mean"
    assert statistics.trend([4, 4, 1, 2, 3, 4, 5, 6, 7], 7) == "rising"
    assert statistics.trend([4, 4, 7, 6, 5, 4, 3, 2, 1], 7) == "falling"
    assert statistics.trend([4, 4, 2, 2, 3, 4, 5, 6, 7], 7) is None


def test_numbers_as_people_type_them():
    line = "value METHOD=CEN15400 capacity=8,961kJ/K rise=2,630 Mass=1192,4mg wire=21,5J "
    gives(line + "acid=29,4J sulphur=0,02%", 1, gross_j_g=19721)
    for capacity in ("10,250", "10.250", "10'250", "10\u202f250", "10,25kJ/\u00b0C", "1.025e4"):
        gives("value rise=2 mass=1,000 capacity=" + capacity, gross_j_g=20500)


def test_a_refusal_names_its_key():
    for words, key in (
        ("wire=8", "wire"),
        ("acdi=8", "acdi"),
        ("moisture=100", "moisture"),
        ("moisture=60 ash=40", "ash"),
        ("acid=8 ACID=9", "acid"),
        ("acid=8 nitrate=3mg", "nitrate"),
        ("sulfur=nan", "sulfur"),
        ("sulfur=1e99", "sulfur"),
        ("sulfur=1cm", "sulfur"),
        ("aid_mass=0.2", "aid_value"),
        ("baoh2=13", "hcl"),
        ("baoh2=13 hcl=25", "hcl"),
        ("cotton=5cm", "cotton"),
        ("wire_left=12cm", "wire_left"),
        ("initial_temp=22", "initial_temp"),
        ("method=d240", "method"),
    ):
        assert key in raises(Refused, calc, PLAIN + words).message, words
    assert "capacity" in raises(Refused, calc, "value rise=2 mass=1").message

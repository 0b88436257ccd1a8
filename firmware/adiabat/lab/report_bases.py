"""The part of a report that leads from the gross value to the dry and net values."""

from adiabat.hints import Any, Fields

_ANALYSIS = ("moisture", "total_moisture", "ash", "sulfur", "chlorine", "hydrogen")
ANALYSIS_DRY = ("hydrogen_dry", "oxygen_dry", "nitrogen_dry")


def rows(found: Fields, values: Fields) -> list[Any]:
    """How each further value follows from the gross value. M is the moisture, H the hydrogen."""
    dry_hydrogen = values["dry_hydrogen"]
    names = {name: values.get(name, 0) for name in _ANALYSIS + ANALYSIS_DRY}
    names.update({name: values[name] for name in values if name.endswith("_j_g")})
    names.update({"h": dry_hydrogen, "t": values["final_temp"], "slope": values["aviation_slope"]})
    names["gross"] = "gross_25c" if "gross_25c_j_g" in found else "gross"
    if "gross_25c_j_g" in found:
        names["a"] = values["factor_a"]
    forms = [
        ("gross_dry", "gross x 100 / (100 - {moisture:g})"),
        ("gross_received", "gross_dry x (100 - {total_moisture:g}) / 100"),
        ("gross_daf", "gross x 100 / (100 - {moisture:g} - {ash:g})"),
        ("gross_25c", "gross + {a:.3f} x ({t:.2f} - 25)"),
    ]
    if dry_hydrogen is not None:
        gases = "{gas_work_j_g:g} x ({oxygen_dry:g} + {nitrogen_dry:g})"
        forms += [
            ("net_dry", "{gross}_dry - {hydrogen_dry_j_g:g} x {h:.4g} - " + gases),
            ("net", "net_dry x (100 - M) / 100 - {moisture_j_g:g} x M, with M {moisture:g}"),
            ("net_received", "the same, with M {total_moisture:g}"),
            ("net_constant_volume_dry", "{gross}_dry - {hydrogen_volume_j_g:g} x {h:.4g}"),
            (
                "gross_constant_pressure_dry",
                "{gross}_dry + {hydrogen_work_j_g:g} x {h:.4g} - " + gases,
            ),
        ]
    elif "hydrogen" in values:
        water = "{hydrogen_j_g:g} x 0.1119 x "
        forms += [
            ("net", "{gross} - {hydrogen_j_g:g} x {hydrogen:g}"),
            ("net_dry", "(net + " + water + "M) x 100 / (100 - M), with M {moisture:g}"),
            ("net_received", "net_dry x (100 - M) / 100 - " + water + "M, M {total_moisture:g}"),
            ("net_constant_volume", "{gross} - {hydrogen_volume_j_g:g} x {hydrogen:g}"),
            ("gross_constant_pressure", "{gross} + {hydrogen_work_j_g:g} x {hydrogen:g}"),
        ]
    else:
        forms.append(("net", "{aviation_j_g:g} + {slope:g} x {gross}"))
    return [
        (name, "{} = {:.1f} J/g".format(form.format(**names), found[name + "_j_g"]))
        for name, form in forms
        if name + "_j_g" in found
    ]

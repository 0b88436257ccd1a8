import json

import pytest

from adiabat_tools.cli import main


def test_every_worked_case_passes_through_the_command(shared, capsys):
    cases = json.loads((shared / "cases/calculations.json").read_text(encoding="utf-8"))
    assert len(cases) > 40
    for case in cases:
        status = main(["calc", *case["args"], "--json"])
        printed = capsys.readouterr()
        if "refuse" in case:
            assert status != 0 and case["refuse"] in printed.err, case["name"]
            continue
        result = json.loads(printed.out)
        for key, wanted in case["expect"].items():
            if isinstance(wanted, list):
                wanted = pytest.approx(wanted[0], abs=wanted[1])
            assert result[key] == wanted, (case["name"], key)
        assert main(["calc", *case["args"]]) == 0
        capsys.readouterr()

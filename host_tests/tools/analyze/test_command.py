"""What `adiabat analyze` prints, draws and refuses."""

import pytest

from adiabat_tools.cli import main
from support.logs import RISE_K, analyze_all, as_csv, readings

ROWS = readings()


def test_a_bad_file_among_many_costs_the_others_nothing(save, tmp_path):
    paths = [save(ROWS, "a"), tmp_path / "absent", save("hello", "b"), save(ROWS, "c")]
    status, results = analyze_all(*paths)
    assert status == 1
    assert [result["ok"] for result in results] == [True, False, False, True]
    assert [result["file"] for result in results] == list(map(str, paths))


def test_each_mass_goes_with_its_file(save):
    options = ["--capacity", "10000", "--mass", "1", "--mass", "500mg", "--with", "wire=100J"]
    _, results = analyze_all(save(ROWS, "a"), save(ROWS, "b"), *options)
    energy_j = RISE_K * 10000 - 100
    assert [r["gross_j_g"] for r in results] == pytest.approx([energy_j, 2 * energy_j], rel=0.0003)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--step 0", "above zero"),
        ("--main nan", "above zero"),
        ("--fire-at soon", "number of seconds"),
        ("--rise forecast", "needs --until"),
        ("--until 270", "Add --rise forecast"),
        ("--mass 1", "--capacity"),
        ("--mass 1 --mass 2 --capacity 9000", "once for each file"),
        ("--mass -1 --capacity 9000", "mass"),
        ("--plot run.csv", "must end in"),
        ("--column 9", "column 2 (bucket_c)"),
    ],
)
def test_a_wrong_option_gets_one_line(save, capsys, options, words):
    assert main(["analyze", str(save(ROWS)), *options.split()]) == 1
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert words in printed.err


def test_the_text_says_what_was_read_and_cannot_steer_the_terminal(save, capsys):
    main(["analyze", str(save(as_csv(ROWS).replace("bucket_c", "\x1b[2Jtemp °C")))])
    text = capsys.readouterr().out
    assert "time in s from column 1 (time_s); bucket in °C from column 2" in text
    assert "fired at 400 s; fore 300 s, main 600 s, after 300 s" in text
    assert "\x1b" not in text


def test_the_plot_shows_the_periods_and_the_correction(save, tmp_path):
    status, _ = analyze_all(save(ROWS, "$x^$ 煤"), "--plot", tmp_path / "run.svg")
    picture = (tmp_path / "run.svg").read_text("utf-8")
    assert status == 0
    for label in ("fore, 300 s", "main, 600 s", "after, 300 s", "correction", "$x^$ 煤"):
        assert label in picture

from hypothesis import given
from hypothesis import strategies as st

from adiabat_tools.monitor.plot import MARGIN, LivePlot


def plotted(readings):
    plot = LivePlot()
    for time_s, bucket_c, jacket_c, drive in readings:
        plot.add(time_s, {"bucket_c": bucket_c, "jacket_c": jacket_c, "drive_percent": drive})
    return plot


def inked(line):
    return [column for column, mark in enumerate(line[MARGIN:]) if mark != " "]


def test_a_rise_goes_from_bottom_left_to_top_right_over_the_heater():
    lines = plotted((t, 22 + t / 50, 22 + t / 50, 100 * (t > 50)) for t in range(101)).draw(60, 14)
    legend, top, *_, bottom, full, _, off, axis = lines
    assert legend == "bucket 24.0000 °C   jacket 24.0000 °C   heater 100 %"
    assert min(inked(top)) > 40 and max(inked(bottom)) < 10
    assert min(inked(full)) >= 24 and max(inked(off)) <= 25
    assert "1:40 ago" in axis


def test_a_jacket_that_was_cold_does_not_flatten_the_rise():
    lines = plotted([(0, 22, 10, 100), (60, 22, 22, 30), (120, 24, 24, 30)]).draw(60, 14)
    assert lines[-5].split()[0] == "21.900"


def test_only_the_last_quarter_of_an_hour_is_kept():
    lines = plotted((t, 20 + (t == 0) * 9, 20, 0) for t in range(0, 1000, 10)).draw(60, 14)
    assert "15:00 ago" in lines[-1] and lines[1].split()[0] == "20.010"


temperatures = st.none() | st.floats(-40, 150)


@given(
    st.lists(st.tuples(temperatures, temperatures, st.none() | st.integers(-100, 100)), max_size=5),
    st.integers(1, 120),
    st.integers(1, 20),
)
def test_any_readings_fit_any_window(readings, columns, rows):
    lines = plotted((at, *reading) for at, reading in enumerate(readings)).draw(columns, rows)
    assert len(lines) <= rows
    assert all(len(line) <= columns for line in lines[1:])

from adiabat.core.fit import LineFit
from portable.approx import close


def fitted(points):
    line = LineFit()
    for point in points:
        line.add(*point)
    return line


def test_anscombes_first_set_gives_its_published_line():
    xs = (10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5)
    ys = (8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68)
    line = fitted(zip(xs, ys))
    close(line.slope, 0.5001, 0.0001)
    close(line.at(0), 3.0001, 0.0001)
    close(line.residual_sd, 1.237, 0.001)
    close(line.slope_error, 0.1179, 0.0001)
    close(line.error_at(0), 1.1247, 0.0001)


def test_a_weight_counts_as_that_many_points():
    weighted = fitted([(0, 1), (1, 3, 2.0), (2, 2)])
    repeated = fitted([(1, 3), (1, 3), (0, 1), (2, 2)])
    for line in (weighted, repeated):
        close(line.at(0), 1.75, 1e-6)
        close(line.squares, 2.25, 1e-6)


def test_a_small_drift_survives_a_long_stream_far_from_zero():
    line = fitted((5000 + index, 2.5 + 0.000005 * index) for index in range(2000))
    close(line.slope, 0.000005, 2e-9)
    close(line.at(5000), 2.5, 0.000005)
    assert line.residual_sd < 0.000002


def test_one_x_gives_a_level_line_of_unknown_error():
    line = fitted([(1, 2), (1, 4), (1, 3)])
    assert (line.slope, line.at(9), line.count) == (0, 3, 3)
    assert line.slope_error > 1e30 and line.error_at(1) > 1e30

"""Made-up calorimeter logs whose true rise is known, and a way to analyse them."""

import contextlib
import io
import json
import math
import random

from adiabat_tools.cli import main

RISE_K = 2.6
FIRE_S = 400


def readings(step_s=10, end_s=1400, burns=((FIRE_S, RISE_K),), leak_per_min=0.003, seed=1):
    """(seconds, °C) for a bucket in a jacket at 24 °C, from the closed form of the two lags."""
    noise = random.Random(seed)
    leak, bomb = leak_per_min / 60, 1 / 60
    rows = []
    for index in range(round(end_s / step_s) + 1):
        time_s = round(index * step_s, 6)
        bucket_c = 24 - 1.5 * math.exp(-leak * time_s)
        for fire_s, rise_k in burns:
            since_s = max(time_s - fire_s, 0)
            shape = math.exp(-leak * since_s) - math.exp(-bomb * since_s)
            bucket_c += rise_k * bomb / (bomb - leak) * shape
        rows.append((time_s, round(bucket_c + noise.gauss(0, 0.0002), 4)))
    return rows


def as_csv(rows):
    return "time_s,bucket_c\n" + "".join(f"{time_s},{bucket_c}\n" for time_s, bucket_c in rows)


def analyze_all(*words):
    """The exit status and the JSON objects of `adiabat analyze`."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = main(["analyze", *map(str, words), "--json"])
    return status, [json.loads(line) for line in out.getvalue().splitlines()]


def analyze(*words):
    status, (result,) = analyze_all(*words)
    assert (status == 0) == result["ok"]
    return result

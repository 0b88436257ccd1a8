"""`adiabat analyze`: its speed, and its forecasts of the Boise runs, each from the others."""

import json
import math
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from typing import Any

from support.studies import rms

TRACES = Path(__file__).parents[2] / "shared" / "traces"
STAMPS: dict[str, Callable[[float], str]] = {
    "seconds": lambda time_s: f"{time_s:.4f}",
    "dates": lambda time_s: (datetime(2026, 1, 1) + timedelta(seconds=time_s)).isoformat(),
}


def analyze(*words: object) -> list[dict[str, Any]]:
    command = [sys.executable, "-m", "adiabat_tools", "analyze", *map(str, words), "--json"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [json.loads(line) for line in printed.splitlines()]


def seconds_to_analyze(rows: int, stamps: str) -> float:
    """The whole command, on a 1400 s run in which every row lies near or in the periods."""
    noise = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        with path.open("w") as file:
            file.write("time,bucket_c,jacket_c\n")
            for row in range(rows):
                time_s = 1400 * row / rows
                rise_k = 2.6 * (1 - math.exp(-max(time_s - 400, 0) / 60))
                bucket_c = 22.5 + rise_k + noise.gauss(0, 0.001)
                file.write(f"{STAMPS[stamps](time_s)},{bucket_c:.4f},24.000\n")
        start_s = time.perf_counter()
        (result,) = analyze(path)
        taken_s = time.perf_counter() - start_s
    if abs(result["rise_k"] - 2.6) > 0.001:
        raise RuntimeError(f"the timed analysis is wrong: {result}")
    return taken_s


def boise_forecasts() -> dict[str, float] | None:
    """Forecasts at 270 s against the full results; None without ../shared."""
    paths = sorted(TRACES.glob("boise-*"))
    if not paths:
        return None
    forecasts = analyze(*paths, "--rise", "forecast", "--until", 270, "--learn-from", *paths)
    pairs = list(zip(forecasts, analyze(*paths)))
    misses_k = [abs(forecast["rise_k"] - full["rise_k"]) for forecast, full in pairs]
    intervals_k = [forecast["uncertainty_k"] for forecast in forecasts]
    return {
        "runs": len(paths),
        "covered": sum(miss_k <= interval_k for miss_k, interval_k in zip(misses_k, intervals_k)),
        "median_uncertainty_k": median(intervals_k),
        "rms_miss_k": rms(misses_k),
        "worst_miss_k": max(misses_k),
    }


def main() -> None:
    for stamps in STAMPS:
        for rows in (100_000, 1_000_000):
            print(f"analyze, {rows:>9,} rows, {stamps}: {seconds_to_analyze(rows, stamps):.1f} s")
    figures = boise_forecasts()
    if figures is None:
        print("Boise forecasts: skipped, as ../shared is not beside this checkout")
        return
    print(
        "Boise forecasts at 270 s: {covered} of {runs} covered, median interval "
        "{median_uncertainty_k:.4f} K, RMS miss {rms_miss_k:.4f} K, "
        "worst {worst_miss_k:.4f} K".format(**figures)
    )


if __name__ == "__main__":
    main()

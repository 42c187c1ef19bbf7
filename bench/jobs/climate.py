#!/usr/bin/python3
"""The climate benchmark's input, and the check that two netCDF files hold the same values.

climate.py make NC STEPS | compare NC NC
"""

import sys

import netCDF4
import numpy as np

ROWS, COLUMNS = 721, 1440


def make(path: str, steps: str) -> None:
    """Air temperature on a quarter-degree grid, to 1/64 K, with shuffle and deflate."""
    random = np.random.default_rng(1)
    latitude = np.radians(np.linspace(-90, 90, ROWS))[:, None]
    longitude = np.radians(np.linspace(0, 360, COLUMNS))
    with netCDF4.Dataset(path, "w") as file:
        axes = [file.createDimension(*axis) for axis in (("time", None), ("lat", ROWS), ("lon", COLUMNS))]
        air = file.createVariable("air", "f4", axes, zlib=True, complevel=4, chunksizes=(1, 361, 720))
        for step in range(int(steps)):
            weather = 3 * np.sin(4 * longitude + np.radians(step)) + random.normal(0, 0.2, (ROWS, COLUMNS))
            air[step] = np.round(64 * (250 + 45 * np.cos(latitude) + weather)) / 64


def compare(one: str, other: str) -> None:
    first, second = (netCDF4.Dataset(path)["air"] for path in (one, other))
    if first.shape != second.shape or not all(np.array_equal(first[at], second[at]) for at in range(len(first))):
        sys.exit(f"air differs between {one} and {other}")


if __name__ == "__main__":
    {"make": make, "compare": compare}[sys.argv[1]](*sys.argv[2:])

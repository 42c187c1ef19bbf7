#!/usr/bin/python3
"""The inputs of the netCDF benchmarks, and the checks that outputs hold their values.

climate.py make NC STEPS | make-series NC ROWS | make-stations NC RECORDS | compare NC NC | check-sum NC PART FILE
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


def make_series(path: str, rows: str) -> None:
    """Chunked for reading time series: each chunk has all 72 steps of 40 by 40 cells."""
    random = np.random.default_rng(1)
    with netCDF4.Dataset(path, "w") as file:
        axes = [file.createDimension(*axis) for axis in (("time", 72), ("lat", int(rows)), ("lon", COLUMNS))]
        air = file.createVariable("air", "f4", axes, zlib=True, complevel=1, chunksizes=(72, min(40, int(rows)), 40))
        for first in range(0, int(rows), 40):
            shape = (72, min(40, int(rows) - first), COLUMNS)
            air[:, first : first + shape[1]] = 270 + random.integers(32, size=shape, dtype="u1") / np.float32(64)


def make_stations(path: str, records: str) -> None:
    """200 variables with one number in each record."""
    random, first = np.random.default_rng(1), 20
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_DATA") as file:
        file.createDimension("time", None)
        for variable in [file.createVariable(f"sensor{number}", "f4", "time") for number in range(200)]:
            variable[:first] = random.random(first)
    # The rest is appended here. Through the library, each variable would take a pass over the file.
    with open(path, "r+b") as file:
        file.seek(4)
        file.write(int(records).to_bytes(8, "big"))
        file.seek(0, 2)
        random.random((int(records) - first, 200), np.float32).astype(">f4").tofile(file)


def compare(one: str, other: str) -> None:
    first, second = (netCDF4.Dataset(path) for path in (one, other))
    for name, variable in first.variables.items():
        parts = range(len(variable)) if variable.ndim > 1 else [np.s_[:]]
        if variable.ndim > 1 and variable.chunking() and variable.chunking()[0] > 1:
            parts = [np.s_[:, at : at + 40] for at in range(0, variable.shape[1], 40)]
        if variable.shape != second[name].shape or not all(np.array_equal(variable[at], second[name][at]) for at in parts):
            sys.exit(f"{name} differs between {one} and {other}")


def check_sum(path: str, part: str, result: str) -> None:
    """Multiples of 1/64 add up exactly, in any order."""
    air = netCDF4.Dataset(path)["air"]
    values = (air[:] if part == "whole" else air[0, 200:300, 300:400]).ravel()
    if np.loadtxt(result).tolist() != [values.size, values[::100].sum(dtype="f8")]:
        sys.exit(f"{result} is not the sum of {path}")


if __name__ == "__main__":
    jobs = {"make": make, "make-series": make_series, "make-stations": make_stations}
    (jobs | {"compare": compare, "check-sum": check_sum})[sys.argv[1]](*sys.argv[2:])

#!/usr/bin/python3
"""The benchmark's input, the scripts that sciconv is measured against, and the check that both agree.

table.py make FITS ROWS | to-netcdf FITS NC | to-fits NC FITS | compare FILE FILE
"""

import sys
from collections.abc import Callable

import fitsio
import netCDF4
import numpy as np

# An X-ray event list: 51 bytes per row.
COLUMNS = dict(TIME="f8", RA="f8", DEC="f8", ENERGY="f4", X="f4", Y="f4", PHA="i4", CCD="i2", GRADE="u1", ID="i8")
STEP = 100_000


def steps(rows: int) -> list[slice]:
    return [slice(first, min(rows, first + STEP)) for first in range(0, rows, STEP)]


def write_table(path: str, types: dict, rows: int, column: Callable[[str, slice], np.ndarray]) -> None:
    with fitsio.FITS(path, "rw", clobber=True) as file:
        for part in steps(rows):
            records = np.empty(part.stop - part.start, list(types.items()))
            for name in types:
                records[name] = column(name, part)
            file["EVENTS"].append(records) if part.start else file.write(records, extname="EVENTS")


def make(path: str, rows: str) -> None:
    random = np.random.default_rng(1)
    write_table(path, COLUMNS, int(rows), lambda _name, part: random.uniform(0, 250, part.stop - part.start))


def to_netcdf(source: str, target: str) -> None:
    """Row batches through CFITSIO and the netCDF library, with filling and masking off."""
    events = fitsio.FITS(source)[1]
    with netCDF4.Dataset(target, "w", format="NETCDF3_64BIT_DATA") as file:
        file.set_fill_off()
        file.createDimension("row", events.get_nrows())
        stored = events.get_rec_dtype()[0]
        variables = [file.createVariable(name, stored[name].str[1:], "row") for name in stored.names]
        file.set_auto_maskandscale(False)
        for part in steps(events.get_nrows()):
            records = events[part]
            for variable in variables:
                variable[part] = records[variable.name]


def open_netcdf(path: str) -> netCDF4.Dataset:
    file = netCDF4.Dataset(path)
    file.set_auto_maskandscale(False)
    return file


def to_fits(source: str, target: str) -> None:
    file = open_netcdf(source)
    types = {name: variable.dtype for name, variable in file.variables.items()}
    write_table(target, types, file.dimensions["row"].size, lambda name, part: file[name][part])


def read_column(path: str, name: str) -> np.ndarray:
    with open(path, "rb") as file:
        is_netcdf = file.read(3) == b"CDF"
    return open_netcdf(path)[name][:] if is_netcdf else fitsio.read(path, columns=[name])[name]


def compare(one: str, other: str) -> None:
    for name in COLUMNS:
        if not np.array_equal(read_column(one, name), read_column(other, name)):
            sys.exit(f"{name} differs between {one} and {other}")


if __name__ == "__main__":
    {"make": make, "to-netcdf": to_netcdf, "to-fits": to_fits, "compare": compare}[sys.argv[1]](*sys.argv[2:])

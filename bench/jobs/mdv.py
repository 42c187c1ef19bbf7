#!/usr/bin/python3
"""The MDV benchmark's data, the script that sciconv is measured against, and the check of both outputs.

mdv.py make NC FIELDS | to-netcdf MDV NC | compare NC NC

SCICONV_MDV_READER may name another Python file, whose read(path) is then used in place of the one here.
"""

import gzip
import os
import runpy
import struct
import sys

import netCDF4
import numpy as np

SHAPE = dict(z=36, lat=1000, lon=1000)


def make(path: str, fields: str) -> None:
    """16-bit fields with noisy echoes in a third of the cells, and nothing in the others."""
    random = np.random.default_rng(1)
    y, x = np.mgrid[: SHAPE["lat"], : SHAPE["lon"]] / 60
    with netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_DATA") as file:
        file.set_fill_off()
        for (name, size), units in zip(SHAPE.items(), ["km", "degrees_north", "degrees_east"]):
            axis = file.createVariable(name, "f4", file.createDimension(name, size))
            axis.units, axis[:] = units, 1 + np.arange(size) / 64
        file["z"].positive = "up"
        time = file.createVariable("time", "f8", file.createDimension("time", 1))
        time.units, time[:] = "seconds since 2024-01-01", 0
        names = [f"field{number}" for number in range(int(fields))]
        for name in names:
            file.createVariable(name, "u2", ["time", *SHAPE], fill_value=0)
        for number, name in enumerate(names):
            for level in range(SHAPE["z"]):
                storm = np.sin(x + number) * np.cos(y + level / 9) - 0.2
                noise = random.integers(16, size=x.shape, dtype="u2")
                file[name][0, level] = np.where(storm > 0, (1 + 4000 * storm.clip(0)).astype("u2") + noise, 0)


def read(path: str) -> dict:
    """A lean reader: only 32-bit headers and 16-bit fields in gzip planes, and it checks nothing."""
    with open(path, "rb") as file:
        data = memoryview(file.read())
    count, first = (struct.unpack_from(">i", data, at)[0] for at in (76, 96))
    fields = []
    for header in range(first, first + 416 * count, 416):
        nx, ny, nz, _, _, _, start = struct.unpack_from(">7i", data, header + 36)
        planes = [start + 8 * nz + offset for offset in struct.unpack_from(f">{nz}I", data, start)]
        coded = [data[at + 24 : at + 24 + struct.unpack_from(">I", data, at + 12)[0]] for at in planes]
        stored = np.frombuffer(b"".join(map(gzip.decompress, coded)), ">u2").astype("u2").reshape(nz, ny, nx)
        name = bytes(data[header + 348 : header + 364]).rstrip(b"\0").decode()
        fields.append({"header": {"field_name": name}, "stored": stored})
    return {"fields": fields}


def to_netcdf(source: str, target: str) -> None:
    other = os.environ.get("SCICONV_MDV_READER")
    fields = (runpy.run_path(other)["read"] if other else read)(source)["fields"]
    with netCDF4.Dataset(target, "w", format="NETCDF3_64BIT_DATA") as file:
        file.set_fill_off()
        axes = [file.createDimension(name, size) for name, size in {"time": 1, **SHAPE}.items()]
        variables = [file.createVariable(field["header"]["field_name"], "u2", axes) for field in fields]
        file.set_auto_maskandscale(False)
        for variable, field in zip(variables, fields):
            variable[0] = field["stored"]


def compare(one: str, other: str) -> None:
    first, second = (netCDF4.Dataset(path) for path in (one, other))
    for file in first, second:
        file.set_auto_maskandscale(False)
    for name in first.variables:
        if name.startswith("field") and not np.array_equal(first[name][:], second[name][:]):
            sys.exit(f"{name} differs between {one} and {other}")


if __name__ == "__main__":
    {"make": make, "to-netcdf": to_netcdf, "compare": compare}[sys.argv[1]](*sys.argv[2:])

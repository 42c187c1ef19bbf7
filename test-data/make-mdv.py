#!/usr/bin/python3
"""Makes the MDV samples from the ICD's byte offsets, and a CF forecast with the netCDF library."""

import bz2
import gzip
import struct
import zlib
from pathlib import Path

import netCDF4
import numpy as np

HERE = Path(__file__).parent
NOON = 1_720_008_000  # 2024-07-03 12:00:00
CODECS = {
    3: (0xF5F5F5F5, zlib.compress),
    4: (0xF3F3F3F3, bz2.compress),
    5: (0xF7F7F7F7, lambda plain: gzip.compress(plain, mtime=0)),
}


def header(size: int, struct_id: int, *members: tuple) -> bytes:
    """Each member is an offset, a struct format and the values."""
    data = bytearray(size)
    for offset, form, *values in [(0, "2i", size - 8, struct_id), (size - 4, "i", size - 8), *members]:
        struct.pack_into(">" + form, data, offset, *values)
    return bytes(data)


def planes(values: np.ndarray, compression: int) -> bytes:
    cookie, compress = CODECS[compression]
    coded = [compress(plane.tobytes()) for plane in values]
    blocks = [struct.pack(">4I8x", cookie, values[0].nbytes, 24 + len(it), len(it)) + it for it in coded]
    sizes = [len(block) for block in blocks]
    return np.array([*np.cumsum([0, *sizes[:-1]]), *sizes], ">u4").tobytes() + b"".join(blocks)


def write(name: str, title: bytes, grid: list, level_type: int, levels: list, fields: list, chunks: list) -> None:
    nz, ny, nx = fields[0][1].shape
    vlevels_at = 1024 + 416 * len(fields)
    chunks_at = vlevels_at + 1024 * len(fields)
    records = [planes(values, compression) for _, values, compression, *_ in fields] + [it[2] for it in chunks]
    starts = np.cumsum([chunks_at + 512 * len(chunks) + 4] + [len(record) + 8 for record in records])
    parts = [
        header(
            1024,
            14142,
            (8, "7i", 1, 0, 0, NOON - 150, NOON + 150, NOON, NOON + 600),
            (36, "i", 1),
            (44, "i", 3),
            (56, "5i", level_type, level_type, 1, 1, 0),
            (76, "8i", len(fields), nx, ny, nz, len(chunks), 1024, vlevels_at, chunks_at),
            (764, "128s", title),
        )
    ]
    for (short, values, compression, units, packing), start, record in zip(fields, starts, records):
        size = values.itemsize
        parts.append(
            header(
                416,
                14143,
                (36, "3i", nx, ny, nz),
                (52, "4i", {1: 1, 2: 2, 4: 5}[size], size, start, len(record)),
                (108, "5i", compression, 0, 4, level_type, level_type),
                (228, "4f", *packing),
                (348, "16s16s", short, units),
                *grid,
            )
        )
    parts += [header(1024, 14144, (8, f"{nz}i", *[level_type] * nz), (512, f"{nz}f", *levels))] * len(fields)
    for (chunk_id, info, data), start in zip(chunks, starts[len(fields) :]):
        parts.append(header(512, 14145, (8, "3i", chunk_id, start, len(data)), (28, "480s", info)))
    parts += [struct.pack(f">I{len(it)}sI", len(it), it, len(it)) for it in records]
    (HERE / name).write_bytes(b"".join(parts))


def radar() -> None:
    count = np.arange(2 * 4 * 5).reshape(2, 4, 5)
    parameters = struct.pack(">12i8x22f16x40s40s", 7, *[0] * 5, 8, *[0] * 5, *np.arange(22) / 2, b"DEMO", b"volume")
    write(
        "radar.mdv",
        b"A made-up radar scan",
        [(48, "i", 9), (160, "2f", 40, -105), (204, "6f", 0.5, 90, 1, 1, 0, 0.5)],
        9,
        [0.5, 1.5],
        [
            (b"DBZ", (count * 6).astype("u1"), 4, b"dBZ", (0.5, -32, 6, 0)),
            (b"VEL", (count * 1000).astype(">u2"), 3, b"m/s", (0.001, -20, 0, 0)),
        ],
        [
            (3, b"DsRadar params", parameters),
            (4, b"Radar Elevation angles", struct.pack(">i3f", 3, 0.5, 1.5, 2.5)),
            (900, b"site notes", b"\0\xffabc"),
        ],
    )


def lambert() -> None:
    temperature = (250 + np.arange(3 * 4 * 6).reshape(3, 4, 6) / 4).astype(">f4")
    temperature[0, 0, 1] = -9999
    grid = [(48, "i", 3), (160, "4f", 38, -97, 33, 45), (204, "6f", 12, 12, 0, -30, -18, 850)]
    field = (b"TEMP", temperature, 5, b"K", (1, 0, -9999, -9999))
    write("lambert.mdv", b"A made-up analysis", grid, 3, [850, 700, 500], [field], [])


def forecast() -> None:
    with netCDF4.Dataset(HERE / "model-run.nc", "w", format="NETCDF3_64BIT_OFFSET") as data:

        def add(name: str, kind: str, axes: tuple, values: object, **attributes: object) -> None:
            variable = data.createVariable(name, kind, axes, fill_value=attributes.pop("fill", None))
            variable.set_auto_maskandscale(False)
            variable.setncatts(attributes)
            variable[...] = np.reshape(values, [len(data.dimensions[axis]) or -1 for axis in axes])

        data.setncatts({"Conventions": "CF-1.8", "title": "A made-up forecast", "institution": "Nowhere"})
        for name, size in {"time": None, "member": 2, "level": 2, "lat": 3, "lon": 4}.items():
            data.createDimension(name, size)
        hours = "hours since 2024-07-03 12:00"
        add("time", "f8", ("time",), [0, 6], units=hours)
        add("run", "f8", (), 0, units=hours, standard_name="forecast_reference_time")
        add("level", "i4", ("level",), [85000, 50000], units="Pa")
        add("lat", "f4", ("lat",), [50, 49, 48], units="degrees_north")
        add("lon", "f8", ("lon",), [10, 10.1, 10.2, 10.3], units="degrees_east")
        air = np.append(-32768, np.arange(47) * 100 - 2000)
        packing = {"scale_factor": 0.01, "add_offset": 270.0, "fill": -32768}
        add("air", "i2", ("time", "level", "lat", "lon"), air, units="K", coordinates="run", **packing)
        rain = np.append(np.nan, np.arange(47) / 8)
        add("rain", "f4", ("time", "member", "lon", "lat"), rain, units="mm", long_name="Rainfall")
        unwritten = netCDF4.default_fillvals["f4"]
        add("snow", "f4", ("lat", "lon"), np.append(np.arange(11), unwritten), units="m")


if __name__ == "__main__":
    radar()
    lambert()
    forecast()

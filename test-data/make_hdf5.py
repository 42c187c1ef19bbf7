#!/usr/bin/python3
"""Makes the HDF5 and netCDF-4 samples with h5py and the netCDF library, and records what h5py reads from them."""

import ctypes
import json
import os
from pathlib import Path

import h5py
import netCDF4
import numpy as np
from describe_hdf5 import describe
from h5py import h5d, h5f, h5p, h5s, h5t

HERE = Path(__file__).parent
# For the settings that h5py does not offer.
LIBRARY = ctypes.CDLL("libhdf5_serial.so.103")


def call(function: str, properties, *arguments) -> None:
    assert getattr(LIBRARY, function)(ctypes.c_int64(properties.id), *arguments) >= 0


def create(name: str, latest: bool, configure=lambda _properties: None) -> h5py.File:
    creation, access = h5p.create(h5p.FILE_CREATE), h5p.create(h5p.FILE_ACCESS)
    creation.set_obj_track_times(False)
    configure(creation)
    access.set_libver_bounds(h5f.LIBVER_LATEST if latest else h5f.LIBVER_EARLIEST, h5f.LIBVER_LATEST)
    return h5py.File(h5f.create(name.encode(), h5f.ACC_TRUNC, creation, access))


def low_level(group, name: str, stored, data: np.ndarray, configure=lambda _properties: None, memory=None) -> None:
    properties = h5p.create(h5p.DATASET_CREATE)
    properties.set_obj_track_times(False)
    configure(properties)
    dataset = h5d.create(group.id, name.encode(), stored, h5s.create_simple(data.shape), properties)
    dataset.write(h5s.ALL, h5s.ALL, data, memory)


def grid(*shape: int, dtype: str = "i2") -> np.ndarray:
    return (np.arange(np.prod(shape)) + 1).reshape(shape).astype(dtype)


def lists(rows: list, dtype) -> np.ndarray:
    cells = np.empty(len(rows), h5py.vlen_dtype(dtype))
    cells[:] = [np.array(row, dtype) for row in rows]
    return cells


def types() -> None:
    with create("types.h5", False) as file:
        for code in ("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "c8", "c16"):
            for order, prefix in (("<", "little"), (">", "big")):
                limits = np.iinfo(code) if code[0] in "iu" else np.finfo(code)
                file[f"{prefix}/{code}"] = np.array([limits.min, 0, 1, limits.max], order + code)
        narrow = h5t.STD_I16BE.copy()
        narrow.set_precision(11)
        narrow.set_offset(3)
        low_level(file, "eleven bits", narrow, np.array([-1024, -1, 0, 1023], "i2"))
        brain = h5t.IEEE_F32LE.copy()
        brain.set_fields(15, 7, 8, 0, 7)
        brain.set_precision(16)
        brain.set_size(2)
        low_level(file, "bfloat16", brain, np.array([-2.5, 0, 2.0**100, np.inf], "f4"))
        low_level(file, "bitfield", h5t.STD_B16BE, np.array([1, 0x8000], ">u2"), memory=h5t.STD_B16BE)
        for name, padding, cells in (
            ("terminated", h5t.STR_NULLTERM, [b"ab\0junk", b"1234567"]),
            ("padded", h5t.STR_NULLPAD, [b"ab", b"caf\xc3\xa9"]),
            ("blanks", h5t.STR_SPACEPAD, [b"ab     ", b" x     "]),
        ):
            string = h5t.C_S1.copy()
            string.set_size(7)
            string.set_strpad(padding)
            low_level(file, name, string, np.array(cells, "S7"), memory=string)
        file["strings"] = np.array([["", "é"], ["two\nlines", "x" * 5000]], h5py.string_dtype())
        file["lists"] = lists([[1, 2, 3], [], [4]], "i4")
        file["booleans"] = np.array([True, False])
        file["weather"] = h5py.enum_dtype({"dry": 0, "rain": 300, "snow": -1}, "i2")
        file["weather"].attrs["source"] = "a named type"
        file.create_dataset("enums", data=np.array([300, -1, 0], "i2"), dtype=file["weather"])
        file["opaque"] = np.frombuffer(b"abcdef", "V3")
        file.create_dataset("arrays", (2,), "(2,3)f4")[...] = grid(2, 2, 3, dtype="f4")
        point = np.dtype([("x", ">f4"), ("y", "u1")], align=True)
        record = [("id", "i8"), ("at", point), ("track", point, (2,)), ("name", h5py.string_dtype()), ("flux", "f8", (2, 2))]
        rows = np.array([(2**60 + 1, (1, 2), [(3, 4), (5, 6)], "one", 7), (-1, (8, 9), [(1, 1), (2, 2)], "", 0)], record)
        file["table"], file["records"] = rows, rows.reshape(1, 2)
        file["references"] = np.array([file["big"].ref, file["enums"].ref, h5py.Reference()], h5py.ref_dtype)
        file["regions"] = np.array([file["strings"].regionref[0:2, 1:2]], h5py.regionref_dtype)
        file["scalar"], file["one"], file["none"], file["null"] = 1.5, [1.5], np.empty(0), h5py.Empty("f8")
        attributes = file.create_group("attributes").attrs
        for name in ("scalar", "one", "none", "null", "strings", "lists", "booleans", "enums", "opaque", "references"):
            attributes.create(name, file[name][()], dtype=file[name].dtype)
        attributes.update(matrix=grid(2, 3), flag=True, complex=1 + 2j, big=2**64 - 1, fixed=np.bytes_("text"))
        attributes["point"] = np.array((1.5, 2), point)


def chunks(name: str, latest: bool) -> None:
    with create(name, latest) as file:
        def add(title: str, shape: tuple, chunk: tuple, written=np.s_[...], **options) -> None:
            dataset = file.create_dataset(title, shape, "i2", chunks=chunk, fillvalue=-7, **options)
            dataset[written] = grid(*shape)[written]

        packed = dict(compression="gzip", shuffle=True)
        add("single", (5, 3), (5, 3))
        add("single packed", (5, 3), (5, 3), **packed)
        add("edges", (7, 5, 3), (2, 3, 2), fletcher32=True, **packed)
        add("room to grow", (5, 5), (2, 2), maxshape=(9, 20))
        add("unwritten", (4, 4), (2, 2), np.s_[:0])
        add("paged", (3000,), (1,), np.s_[2040:2060])
        add("deep", (130, 2), (1, 1))
        add("last axis grows", (3, 90), (2, 1), maxshape=(5, None), **packed)
        add("far apart", (140_000,), (1,), np.s_[5::34_000], maxshape=(None,))
        add("two axes grow", (12, 12), (1, 1), np.s_[1:], maxshape=(None, None))
        add("two axes packed", (5, 5), (2, 2), maxshape=(None, None), **packed)
        add("filter skipped", (4,), (2,), compression="gzip")
        file["filter skipped"].id.write_direct_chunk((2,), np.array([30, 40], "<i2").tobytes(), filter_mask=1)
        file.create_dataset("never written", (3,), "f4", fillvalue=2.5)
        file.create_dataset("strings", (5,), h5py.string_dtype(), chunks=(2,), compression="gzip")[2] = "only"

        def implicit(properties) -> None:
            properties.set_chunk((2, 2))
            properties.set_alloc_time(h5d.ALLOC_TIME_EARLY)

        def plain_edges(properties) -> None:
            properties.set_chunk((2, 2))
            properties.set_deflate(4)
            call("H5Pset_chunk_opts", properties, 2)

        low_level(file, "implicit", h5t.STD_I16BE, grid(5, 3), implicit)
        low_level(file, "compact", h5t.STD_I16LE, grid(2, 3), lambda properties: properties.set_layout(h5d.COMPACT))
        if latest:
            low_level(file, "plain edges", h5t.STD_I16LE, grid(5, 3), plain_edges)


def groups() -> None:
    def share_messages(properties) -> None:
        properties.set_userblock(1024)
        call("H5Pset_shared_mesg_nindexes", properties, 1)
        call("H5Pset_shared_mesg_index", properties, 0, 0b1100000101010, 1)

    with create("dense.h5", True, share_messages) as file:
        for name in ("a", "b"):
            file.create_dataset(name, data=grid(4), fillvalue=9, compression="gzip").attrs["units"] = np.bytes_("K")
        ordered = file.create_group("ordered", track_order=True)
        for number in range(60, 0, -1):
            ordered[f"link {number}"] = h5py.SoftLink("/a")
            ordered.attrs[f"attribute {number}"] = number
        file.attrs["huge"] = grid(33_000)
        properties = h5p.create(h5p.GROUP_CREATE)
        call("H5Pset_deflate", properties, 6)
        packed = h5py.Group(h5py.h5g.create(file.id, b"packed", gcpl=properties))
        for number in range(12):
            packed[f"{number} {'long ' * (1000 if number == 5 else 30)}"] = file["b"]

    for name, latest in (("small-sizes.h5", False), ("small-sizes-latest.h5", True)):
        with create(name, latest, lambda properties: properties.set_sizes(4, 4)) as file:
            file.create_dataset("g/values", data=grid(5, 3), chunks=(2, 2), maxshape=(5, 3))
            file["g/text"] = np.array(["one", "three"], h5py.string_dtype())
            for number in range(12):
                file["g"].attrs[f"a{number}"] = number
                file[f"g/alias {number}"] = file["g/values"]

    with create("links.h5", False) as file:
        file["data/x"] = grid(3)
        file["data/same"] = file["data/x"]
        file["data/up"] = file
        file["data/relative"] = h5py.SoftLink("./x")
        file["view"] = h5py.SoftLink("/data")
        file["dangling"] = h5py.SoftLink("/nowhere")
        file["outside"] = h5py.ExternalLink("types.h5", "/big/i4")


def elsewhere() -> None:
    grid(6).tofile("raw.bin")
    with create("elsewhere.h5", True) as file:
        file["here"] = grid(4)
        file.create_dataset("raw", (5,), "<i2", external=[("raw.bin", 8, 4), ("raw.bin", 0, 6)])
        for name, source in (("near", h5py.VirtualSource(".", "here", (4,))), ("far", h5py.VirtualSource("chunks.h5", "single", (5, 3))[1:5:2, :2])):
            layout = h5py.VirtualLayout((3, 8), "i2")
            layout[0, 1::2], layout[1:, 2:4] = source, source
            file.create_virtual_dataset(name, layout, fillvalue=-1)
        layout = h5py.VirtualLayout((2, 2, 3), "i2")
        layout[1, :, 1:] = h5py.VirtualSource("chunks.h5", "edges", (7, 5, 3))[3:5, 4:5, :2]
        file.create_virtual_dataset("box", layout)
        file.create_dataset("zfp", (4,), "f4", chunks=(4,), compression=32013, allow_unknown_filter=True).id.write_direct_chunk((0,), b"?" * 9)
        file.create_dataset("zfp skipped", data=grid(4), compression=32013, allow_unknown_filter=True)
        file["long double"] = np.array([1.5, -(2.0**-1070), np.longdouble(1) / 3], np.longdouble)
        file["latin-1"] = np.array([b"caf\xe9"])


def scales() -> None:
    with create("scales.h5", False) as file:
        file["axes/x"], file["axes/wrong"] = grid(3, dtype="f4"), grid(4)
        file["axes/x"].make_scale("distance")
        file["axes/wrong"].make_scale()
        file["fields/a"], file["fields/b"], file["fields/c"] = grid(3, 3), grid(3), grid(3)
        file["fields/a"].dims[1].attach_scale(file["axes/x"])
        file["fields/b"].dims[0].attach_scale(file["axes/x"])
        file["fields/c"].dims[0].attach_scale(file["axes/wrong"])
        time, short = (file.create_dataset(f"growing/{name}", data=grid(size), maxshape=(None,)) for name, size in (("t", 3), ("v", 2)))
        time.make_scale()
        short.dims[0].attach_scale(time)


def forecast() -> None:
    with netCDF4.Dataset("forecast.nc", "w") as file:
        file.title = "Made up for the sciconv examples"
        for name, size in (("time", None), ("lat", 3), ("lon", 4), ("member", None), ("station", 2), ("letters", 3)):
            file.createDimension(name, size)
        file.createVariable("lon", "f4", "lon")[:] = [0, 90, 180, 270]
        file.createVariable("lat", "f4", "lat")[:] = [-60, 0, 60]
        file.createVariable("time", "f8", "time")[:] = [0, 6, 12]
        file["time"].units = "hours since 2020-01-01"
        air = file.createVariable("air", "f4", ("time", "lat", "lon"), zlib=True, chunksizes=(1, 2, 4))
        air.units, air[:] = "K", 250 + grid(3, 3, 4)
        file.createVariable("late", "i2", "time", fill_value=-9)[0] = 5
        file.createVariable("spread", "i4", ("member", "time"))[:2, :2] = grid(2, 2)
        file.createVariable("member", "u1")[...] = 7
        file.createVariable("station", "S1", ("station", "letters"))[:] = np.array([list("OSL"), list("BGO")], "S1")
        counts = file.createVariable("counts", "i1", "lat", fill_value=-1)
        counts.set_auto_maskandscale(False)
        counts._Unsigned, counts[:] = "true", [1, -2, -1]
        site = file.createGroup("site")
        site.createDimension("lat", 2)
        site.createVariable("name", str, "station")[:] = np.array(["Oslo", "Tromsø"], object)
        site.createVariable("height", ">f8", "lat", endian="big")[:] = [10, 20]
        site.setncattr_string("keywords", ["air", "forecast"])


if __name__ == "__main__":
    os.chdir(HERE)
    forecast()
    os.chdir("hdf5")
    types()
    chunks("chunks.h5", False)
    chunks("chunks-latest.h5", True)
    groups()
    elsewhere()
    scales()
    names = ["../forecast.nc", "types.h5", "chunks.h5", "chunks-latest.h5", "dense.h5", "small-sizes.h5", "small-sizes-latest.h5", "links.h5", "scales.h5", "filters.h5"]
    lines = [f"{json.dumps(name)}: {json.dumps(describe(name), separators=(',', ':'))}" for name in names]
    Path("h5py-readings.txt").write_text("{\n" + ",\n".join(lines) + "\n}\n")

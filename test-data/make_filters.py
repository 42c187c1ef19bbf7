#!/usr/bin/python3
"""Makes hdf5/filters*.h5 with the real filters, and hdf5/filters.tsv, which says where each chunk lies and what
the library reads from it.

Needs Debian's python3-h5py, hdf5-filter-plugin, hdf5-filter-plugin-blosc-serial and bitshuffle. Debian has no
plugin that writes Zstandard, so those chunks are compressed here with libzstd.
"""

import ctypes
import hashlib
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path

import h5py
import numpy as np
from h5py import h5d, h5f, h5p, h5s, h5t, h5z

FOLDER = Path(__file__).parent / "hdf5"
BZIP2, LZF, BLOSC, LZ4, BITSHUFFLE, ZSTD = 307, 32000, 32001, 32004, 32008, 32015

Stage = tuple[int, Sequence[int]]
DEFLATE: Stage = (1, [6])
SHUFFLE: Stage = (2, [])
FLETCHER32: Stage = (3, [])
NBIT: Stage = (5, [])

# The library that h5py uses, for two calls that h5py cannot make.
HDF5 = ctypes.CDLL(h5py.defs.__file__)
NO_FILL = "undefined"

rng = np.random.default_rng(4)
# By dataset name, for those that no plugin here can read back.
plain_bytes: dict[str, bytes] = {}


def wave(count: int, dtype: str) -> np.ndarray:
    """Compressible, but different in every byte of a number."""
    steps = np.arange(count) // 3 % 23 * 5 - 50
    kind = np.dtype(dtype)
    return (steps / 7 if kind.kind == "f" else steps * (0x0102030405060701 % 256**kind.itemsize)).astype(kind)


def noise(count: int) -> np.ndarray:
    return rng.integers(0, 256, count, "u1")


def create(
    file: h5py.File,
    name: str,
    kind: h5t.TypeID,
    count: int,
    stages: Sequence[Stage],
    fill: np.ndarray | str | None = None,
) -> h5d.DatasetID:
    """A dataset of one chunk."""
    properties = h5p.create(h5p.DATASET_CREATE)
    properties.set_chunk((count,))
    properties.set_obj_track_times(False)
    if fill is NO_FILL:
        HDF5.H5Pset_fill_value(ctypes.c_int64(properties.id), ctypes.c_int64(kind.id), None)
    elif fill is not None:
        properties.set_fill_value(fill)
    for number, parameters in stages:
        properties.set_filter(number, h5z.FLAG_OPTIONAL, tuple(value % 2**32 for value in parameters))
    return h5d.create(file.id, name.encode(), kind, h5s.create_simple((count,)), properties)


def add(file: h5py.File, name: str, values: np.ndarray, *stages: Stage, fill: float | str | None = None) -> None:
    kind = h5t.py_create(values.dtype)
    marker = fill if fill in (None, NO_FILL) else np.array(fill, values.dtype)
    create(file, name, kind, len(values), stages, marker).write(h5s.ALL, h5s.ALL, values, kind)


def add_noise(file: h5py.File, name: str, kind: h5t.TypeID, count: int, *stages: Stage) -> None:
    create(file, name, kind, count, stages).write(h5s.ALL, h5s.ALL, noise(count * kind.get_size()), kind)


def add_stored(file: h5py.File, name: str, values: np.ndarray, stage: Stage, stored: bytes) -> None:
    create(file, name, h5t.py_create(values.dtype), len(values), [stage]).write_direct_chunk((0,), stored)
    plain_bytes[name] = values.tobytes()


def narrow(base: h5t.TypeID, precision: int, offset: int) -> h5t.TypeID:
    kind = base.copy()
    kind.set_precision(precision)
    kind.set_offset(offset)
    return kind


def compound(size: int, *members: tuple[int, h5t.TypeID]) -> h5t.TypeID:
    kind = h5t.create(h5t.COMPOUND, size)
    for index, (offset, member) in enumerate(members):
        kind.insert(b"m%d" % index, offset, member)
    return kind


def general(file: h5py.File) -> None:
    add(file, "deflate", wave(300, "<i2"), DEFLATE)
    add(file, "deflate_large", wave(20_001, "<f4"), SHUFFLE, DEFLATE)
    for dtype in ["<i2", ">f8", "<c16"]:
        add(file, f"shuffle_{dtype[1:]}", wave(131, dtype), SHUFFLE, DEFLATE)
    add(file, "shuffle_s3", noise(33).view("S3"), SHUFFLE)
    add(file, "fletcher32_odd", noise(601), FLETCHER32)
    add(file, "fletcher32_ones", np.full(70_000, 255, "u1"), FLETCHER32, DEFLATE)
    add(file, "fletcher32_first", wave(70, "<f8"), FLETCHER32, SHUFFLE, DEFLATE)
    add(file, "fletcher32_last", wave(70, "<f4"), SHUFFLE, DEFLATE, FLETCHER32)
    add(file, "shuffle_last", noise(104).view("<u8"), DEFLATE, SHUFFLE)
    add(file, "lzf", wave(900, "<i4"), (LZF, []))
    add(file, "lzf_skipped", noise(64).view("<u2"), SHUFFLE, (LZF, []), FLETCHER32)


def szip(file: h5py.File) -> None:
    def add_szip(name: str, values: np.ndarray, coding: str, block: int) -> None:
        options = {"compression": "szip", "compression_opts": (coding, block), "track_times": False}
        file.create_dataset(f"szip_{name}", data=values, chunks=values.shape, **options)

    stairs = np.arange(333) // 9 % 20
    add_szip("u1", stairs.astype("u1"), "nn", 8)
    add_szip("i2", (stairs * 3 - 9).astype(">i2"), "nn", 16)
    add_szip("f4", stairs.astype("<f4"), "ec", 32)
    add_szip("f8", stairs.astype("<f8"), "nn", 10)
    add_szip("sparse", np.concatenate([noise(16), np.zeros(1500, "u1"), noise(200) // 240]), "nn", 8)
    add_szip("lines", (noise(7 * 45).reshape(7, 45) // 8).astype("<u2"), "ec", 16)


def nbit(file: h5py.File) -> None:
    add_noise(file, "nbit_little", narrow(h5t.STD_I32LE, 17, 4), 21, NBIT)
    add_noise(file, "nbit_big", narrow(h5t.STD_U64BE, 43, 8), 9, NBIT, DEFLATE)
    add_noise(file, "nbit_within_a_byte", narrow(h5t.STD_I16BE, 3, 10), 16, NBIT)
    add_noise(file, "nbit_whole", h5t.STD_I16LE, 5, NBIT)
    short = narrow(h5t.STD_U16LE, 11, 2)
    add_noise(file, "nbit_array", h5t.array_create(short, (2, 3)), 5, NBIT)
    inner = compound(4, (0, narrow(h5t.STD_I8LE, 5, 1)), (2, short))
    text = h5t.py_create(np.dtype("S3"))
    members = [(0, inner), (4, text), (8, h5t.IEEE_F32BE), (12, h5t.array_create(inner, (2,)))]
    add_noise(file, "nbit_compound", compound(20, *members), 7, NBIT)


def scale_offset(file: h5py.File) -> None:
    def integers(bits: int = 0) -> Stage:
        return (6, [h5z.SO_INT, bits])

    def decimals(digits: int) -> Stage:
        return (6, [h5z.SO_FLOAT_DSCALE, digits])

    steps = rng.integers(-50, 50, 24)
    add(file, "scale_i1", steps.astype("i1"), integers())
    add(file, "scale_fill", np.where(steps < 0, -999, steps).astype(">i2"), integers(), fill=-999)
    add(file, "scale_u4", (steps * 2**23 + 2**31).astype("<u4"), integers())
    add(file, "scale_i8", np.where(steps > 30, -(2**62), steps * 3**30).astype(">i8"), integers(), fill=-(2**62))
    add(file, "scale_wide", np.array([-(2**31), 2**31 - 1, 7], ">i4"), integers())
    add(file, "scale_all_bits", steps.astype("<i2"), integers(16))
    add(file, "scale_constant", np.full(9, 77, "<u2"), integers(), fill=NO_FILL)
    add(file, "scale_no_fill", np.arange(-8, 8, dtype="<i4"), integers(), fill=NO_FILL)
    reals = rng.normal(280, 30, 40)
    add(file, "scale_f4", reals.astype("<f4"), decimals(3), DEFLATE)
    add(file, "scale_f4_hundreds", (reals * 1e4).astype(">f4"), decimals(-2))
    add(file, "scale_f8", np.where(reals > 300, 1e30, reals).astype(">f8"), decimals(11), fill=1e30)


def far_repeats() -> np.ndarray:
    """Long literals, runs, and repeats from further back than short distances reach."""
    piece = noise(80)
    return np.concatenate([piece, np.zeros(9000, "u1"), piece, wave(400, "u1")])


def plugins(file: h5py.File) -> None:
    add(file, "bzip2", wave(700, "<i4"), (BZIP2, [9]))
    add(file, "bzip2_runs_of_four", np.repeat(np.arange(200, dtype="u1"), 4), (BZIP2, [1]))
    add(file, "lz4", far_repeats(), (LZ4, []))
    add(file, "lz4_blocks", np.concatenate([wave(700, "u1"), noise(150)]), (LZ4, [256]))
    for code, codec in enumerate(["blosclz", "lz4", "lz4hc", "snappy", "zlib", "zstd"]):
        add(file, f"blosc_{codec}", wave(1003, "<i4"), (BLOSC, [0, 0, 0, 0, 5, 1, code]))
    add(file, "blosc_far", np.tile(far_repeats(), 2), (BLOSC, [0, 0, 0, 0, 9, 0, 0]))
    add(file, "blosc_blocks", wave(17_001, "<i2"), (BLOSC, [0, 0, 0, 0, 1, 1, 5]))
    add(file, "blosc_bits", wave(400, "<i2"), (BLOSC, [0, 0, 0, 0, 5, 2, 1]))
    add(file, "blosc_bits_odd", wave(401, "<i2"), (BLOSC, [0, 0, 0, 0, 5, 2, 1]))


def zstd(plain: bytes) -> bytes:
    library = ctypes.CDLL("libzstd.so.1")
    room = ctypes.create_string_buffer(2 * len(plain) + 64)
    length = library.ZSTD_compress(room, ctypes.c_size_t(len(room)), plain, ctypes.c_size_t(len(plain)), 3)
    return room.raw[:length]


def bitshuffle_zstd(values: np.ndarray, block: int) -> bytes:
    """The plugin shuffles the bits, and the blocks are framed as it frames LZ4."""
    with h5py.File("scratch", "w", driver="core", backing_store=False) as scratch:
        add(scratch, "bits", values, (BITSHUFFLE, [block, 0]))
        scratch.flush()
        _, shuffled = scratch["bits"].id.read_direct_chunk((0,))
    step, end = block * values.itemsize, len(values) // 8 * 8 * values.itemsize
    blocks = [zstd(shuffled[start : min(start + step, end)]) for start in range(0, end, step)]
    framed = b"".join(struct.pack(">I", len(one)) + one for one in blocks)
    return struct.pack(">QI", values.nbytes, step) + framed + shuffled[end:]


def rare(file: h5py.File) -> None:
    """What h5py cannot read with the reference tools alone."""
    add(file, "bitshuffle", noise(3 * 45).view("S3"), (BITSHUFFLE, [16, 0]))
    add(file, "bitshuffle_default", wave(2100, "<i4"), (BITSHUFFLE, [0, 0]), DEFLATE)
    add(file, "bitshuffle_lz4", wave(301, "<i2"), (BITSHUFFLE, [128, 2]))
    values = wave(301, "<f4")
    add_stored(file, "zstd", values, (ZSTD, [3]), zstd(values.tobytes()))
    add_stored(file, "bitshuffle_zstd", values, (BITSHUFFLE, [128, 3]), bitshuffle_zstd(values, 128))


def stages_of(dataset: h5py.Dataset) -> Iterator[list[int]]:
    """Each filter's number and parameters. h5py's own call gets only the first 16 of those right."""
    properties = dataset.id.get_create_plist()
    for index in range(properties.get_nfilters()):
        count, values = ctypes.c_size_t(256), (ctypes.c_uint * 256)()
        handle, no_name = ctypes.c_int64(properties.id), ctypes.c_size_t(0)
        number = HDF5.H5Pget_filter2(handle, index, None, ctypes.byref(count), values, no_name, None, None)
        yield [number, *values[: count.value]]


def describe(dataset: h5py.Dataset) -> list[object]:
    """Its name, address, stored length, filter mask, pipeline, length and the start of its SHA-256."""
    name, kind, chunk = dataset.name[1:], dataset.id.get_type(), dataset.id.get_chunk_info(0)
    plain = plain_bytes.get(name)
    if plain is None:
        plain = np.zeros(dataset.size * kind.get_size(), "u1")
        dataset.id.read(h5s.ALL, h5s.ALL, plain, kind)
    pipeline = " ".join(",".join(map(str, stage)) for stage in stages_of(dataset))
    digest = hashlib.sha256(plain).hexdigest()[:16]
    return [name, chunk.byte_offset, chunk.size, chunk.filter_mask, pipeline, len(plain), digest]


def new_file(path: Path) -> h5py.File:
    """With the newest structures, which are the smallest, and no time stamp."""
    creation, access = h5p.create(h5p.FILE_CREATE), h5p.create(h5p.FILE_ACCESS)
    creation.set_obj_track_times(False)
    access.set_libver_bounds(h5f.LIBVER_LATEST, h5f.LIBVER_LATEST)
    return h5py.File(h5f.create(bytes(path), h5f.ACC_TRUNC, creation, access))


def make() -> Iterator[list[object]]:
    yield ["file", "dataset", "address", "stored", "mask", "pipeline", "length", "sha256"]
    files = {
        "filters.h5": [general, szip, nbit, scale_offset],
        "filters-plugins.h5": [plugins],
        "filters-rare.h5": [rare],
    }
    for name, parts in files.items():
        with new_file(FOLDER / name) as file:
            for part in parts:
                part(file)
        # Opened again, so that values come through the filters and not from the cache.
        with h5py.File(FOLDER / name) as file:
            yield from ([name, *describe(dataset)] for dataset in file.values())


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / "filters.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in make()))

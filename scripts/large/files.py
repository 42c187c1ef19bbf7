"""Makes the inputs of scripts/large.js, and judges its outputs with the reference libraries.

    files.py make KIND SIZE PATH
    files.py check KIND SIZE PATH
"""
import struct
import sys
import warnings

import h5py
import netCDF4
import numpy as np
from astropy.io import fits

warnings.simplefilter("ignore")

# A prime, so that an offset that is wrong by a power of two gives other values.
PERIOD = 16_777_213
NOISE = np.tile(np.random.default_rng(8).integers(1, 250, PERIOD, dtype=np.uint8), 2)
STEP = 1 << 23


def noise(start: int, count: int) -> np.ndarray:
    return NOISE[start % PERIOD :][:count]


def header(cards: list) -> bytes:
    text = "".join(f"{key:8}= {value:{'<' if str(value)[0] == chr(39) else '>'}20}".ljust(80) for key, value in cards)
    text += "END".ljust(80)
    return (text + " " * (-len(text) % 2880)).encode()


def axes(bitpix: int, *sizes: int) -> list:
    return [("BITPIX", bitpix), ("NAXIS", len(sizes)), *((f"NAXIS{n + 1}", size) for n, size in enumerate(sizes))]


def primary(*sizes: int, more: list = []) -> bytes:
    return header([("SIMPLE", "T"), *axes(8, *sizes), ("EXTEND", "T"), *more])


def extension(kind: str, name: str, shape: list, pcount: int = 0, more: list = []) -> bytes:
    return header([("XTENSION", f"'{kind:8}'"), *shape, ("PCOUNT", pcount), ("GCOUNT", 1), *more, ("EXTNAME", f"'{name:8}'")])


def write_noise(out, count: int) -> None:
    for start in range(0, count, STEP):
        out.write(noise(start, min(STEP, count - start)))
    out.write(bytes(-out.tell() % 2880))


def lengths_of(rows: int) -> np.ndarray:
    return 10_000 + np.arange(rows) * 7919 % 15_013


def make(kind: str, size: int, path: str) -> None:
    if kind == "datasets":
        with h5py.File(path, "w") as file:
            for n in range(size):
                file[f"v{n}"] = np.int32([n, -n])
        return
    with open(path, "wb") as out:
        if kind == "image":
            out.write(primary(size, size))
            write_noise(out, size * size)
        elif kind == "heap":
            # An image, a table with a heap of about the same size, and something to find after both.
            lengths = lengths_of(size)
            columns = [("TFIELDS", 1), ("TTYPE1", "'DATA    '"), ("TFORM1", f"'1QI({lengths.max()})'")]
            out.write(primary(size, 32_000))
            write_noise(out, size * 32_000)
            out.write(extension("BINTABLE", "LISTS", axes(8, 16, size), 2 * lengths.sum(), columns))
            out.write(np.stack([lengths, 2 * (lengths.cumsum() - lengths)], 1).astype(">i8"))
            write_noise(out, 2 * lengths.sum())
            out.write(extension("IMAGE", "LAST", axes(8, 1000)))
            write_noise(out, 1000)
        elif kind == "cards":
            out.write(primary(more=[(f"K{n}", n) for n in range(size)]))
        elif kind == "hdus":
            out.write(primary())
            for n in range(size):
                out.write(extension("IMAGE", f"V{n}", axes(32, 2), more=[(f"K{k}", k + n) for k in range(10)]))
                out.write(struct.pack(">2i", n, -n).ljust(2880, b"\0"))
        elif kind == "variables":
            # The netCDF library itself takes minutes to define this many.
            start = 44 + 44 * size
            out.write(b"CDF\1" + struct.pack(">4i4s5i", 0, 10, 1, 1, b"x", 2, 0, 0, 11, size))
            for n in range(size):
                name = f"v{n}".encode()
                spare = 0 if len(name) > 4 else 4
                out.write(struct.pack(f">i{8 - spare}s7i", len(name), name, 1, 0, 0, 0, 4, 8, start + 8 * n - 4))
            out.seek(start - 4)
            out.write(np.stack([np.arange(size), -np.arange(size)], 1).astype(">i4"))
        elif kind == "fields":
            for n in range(size):
                field = f"v{n}\0\3".encode() + struct.pack("<i", n)
                out.write(struct.pack("<4i", 65537, 16 + len(field), 1, 0) + field)


def stored(values) -> np.ndarray:
    """As FITS has them."""
    return np.asarray(values, values.dtype.newbyteorder(">")).view(np.uint8).ravel()


def check_noise(array, what: str) -> None:
    width = int(np.prod(array.shape[1:])) * array.dtype.itemsize
    rows = STEP // width
    for row in range(0, array.shape[0], rows):
        values = stored(array[row : row + rows])
        assert np.array_equal(values, noise(row * width, values.size)), f"{what} differs after row {row}"


def check_arrays(kind: str, size: int, file) -> None:
    assert file["PRIMARY"].shape == ((size, size) if kind == "image" else (32_000, size))
    check_noise(file["PRIMARY"], "the image")
    if kind == "image":
        return
    assert file["LAST"].shape == (1000,)
    check_noise(file["LAST"], "the last HDU")
    lengths = lengths_of(size)
    if isinstance(file, h5py.File):
        starts = lengths.cumsum() - lengths
        assert file["LISTS"].shape == (size,)
        for row in range(0, size, 100):
            for at, cell in enumerate(file["LISTS"][row : row + 100]["DATA"], row):
                assert np.array_equal(stored(cell), noise(2 * starts[at], 2 * lengths[at])), f"list {at} differs"
    else:
        assert np.array_equal(file["LISTS_DATA_count"][:], lengths) and file["LISTS_DATA"].shape == (lengths.sum(),)
        check_noise(file["LISTS_DATA"], "the lists")


def check_last(kind: str, size: int, file) -> None:
    """Of many objects, the last is the likeliest to be lost or misplaced."""
    last = size - 1
    if kind == "cards":
        name = f"K{last}"
        assert (file.attrs[name] if isinstance(file, h5py.File) else file.getncattr(name)) == last
    elif kind != "fields":
        assert list(file[f"{'V' if kind == 'hdus' else 'v'}{last}"][:]) == [last, -last]


def check(kind: str, size: int, path: str) -> None:
    if path.endswith(".fits"):
        with fits.open(path, memmap=True) as file:
            check_noise(file[0].data, "the image")
            if kind == "heap":
                lengths = lengths_of(size)
                assert file["LISTS"].header["PCOUNT"] == 2 * lengths.sum()
                check_noise(file["LAST"].data, "the last HDU")
        return
    with h5py.File(path) if path.endswith(".h5") else netCDF4.Dataset(path) as file:
        if not isinstance(file, h5py.File):
            file.set_auto_maskandscale(False)
        (check_arrays if kind in ("image", "heap") else check_last)(kind, size, file)


action, kind, size, path = sys.argv[1:]
{"make": make, "check": check}[action](kind, int(size), path)

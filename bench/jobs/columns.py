#!/usr/bin/python3
"""Tables of awkward shapes, the script that sciconv is measured against, and the check of both outputs.

columns.py make FITS wide|ragged|text ROWS | to-netcdf FITS NC | compare FITS NC
"""

import sys
from collections.abc import Iterator

import fitsio
import netCDF4
import numpy as np

BATCH_BYTES = 20e6


def some_rows(shape: str) -> np.ndarray:
    random = np.random.default_rng(1)
    if shape == "wide":
        return random.random((5000, 900), np.float32).view([(f"C{number}", "f4") for number in range(900)]).ravel()
    widths = dict(NAME=24, SURVEY=12, REMARK=64)
    columns = [[f"J{it:x}"[:width] * (1 + it % (width // 10)) for it in random.integers(1 << 32, size=50_000)] for width in widths.values()]
    return np.array(list(zip(*columns)), [(name, f"S{width}") for name, width in widths.items()])


def make_ragged(path: str, rows: int) -> None:
    """Two columns of up to 99 floats a row. The bytes are written here, since fitsio would take an hour."""
    random = np.random.default_rng(1)
    lengths = np.repeat(random.integers(1, 100, rows), 2)
    primary = dict(SIMPLE="T", BITPIX=8, NAXIS=0, EXTEND="T")
    table = dict(XTENSION="'BINTABLE'", BITPIX=8, NAXIS=2, NAXIS1=16, NAXIS2=rows, PCOUNT=4 * lengths.sum(), GCOUNT=1)
    table |= dict(TFIELDS=2, TTYPE1="'FLUX'", TFORM1="'1PE(99)'", TTYPE2="'ERROR'", TFORM2="'1PE(99)'")
    with open(path, "wb") as file:
        for header in primary, table:
            values = {key: it if str(it).startswith("'") else f"{it:>20}" for key, it in header.items()}
            file.write(("".join(f"{key:8}= {it}".ljust(80) for key, it in values.items()) + "END").ljust(2880).encode())
        np.column_stack([lengths, 4 * (lengths.cumsum() - lengths)]).astype(">i4").tofile(file)
        for part in np.array_split(lengths, 100):
            random.random(part.sum(), np.float32).astype(">f4").tofile(file)
        file.write(bytes(-file.tell() % 2880))


def make(path: str, shape: str, rows: str) -> None:
    if shape == "ragged":
        make_ragged(path, int(rows))
    else:
        fitsio.write(path, np.resize(some_rows(shape), int(rows)), extname="TABLE")


def batches(table: fitsio.hdu.TableHDU) -> Iterator[dict[str, np.ndarray]]:
    """Each column's values as netCDF has them: lists end to end, and strings as characters."""
    step = min(100_000, int(BATCH_BYTES / table.read_header()["NAXIS1"]))
    for first in range(0, table.get_nrows(), step):
        rows = table[first : min(first + step, table.get_nrows())]
        yield {name: flattened(rows[name]) for name in rows.dtype.names}


def flattened(column: np.ndarray) -> np.ndarray:
    if column.dtype.kind == "U":
        return column.view("u4").astype("u1").view("S1").reshape(len(column), -1) if column.flags.contiguous else flattened(column.copy())
    return np.concatenate(column) if column.dtype == object else column


def open_table(path: str) -> fitsio.hdu.TableHDU:
    return fitsio.FITS(path, vstorage="object")[1]


def to_netcdf(source: str, target: str) -> None:
    """It leaves out the lengths of lists, and needs all the values first to know their number."""
    parts = list(batches(open_table(source)))
    with netCDF4.Dataset(target, "w", format="NETCDF3_64BIT_DATA") as file:
        file.set_fill_off()
        columns = {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}
        for size in {size for values in columns.values() for size in values.shape}:
            file.createDimension(f"n{size}", size)
        # Room in the header, or the library would move all the earlier variables for each new one.
        file.room = " " * 100_000
        for name, values in columns.items():
            file.createVariable(name, values.dtype.str[1:], [f"n{size}" for size in values.shape])
            file.room = ""
        file.set_auto_maskandscale(False)
        for name, values in columns.items():
            file[name][:] = values


def compare(source: str, target: str) -> None:
    file = netCDF4.Dataset(target)
    file.set_auto_maskandscale(False)
    file.set_auto_chartostring(False)
    done: dict[str, int] = {}
    for batch in batches(open_table(source)):
        for name, values in batch.items():
            first = done.get(name, 0)
            done[name] = first + len(values)
            if not np.array_equal(unpadded(file[name][first : done[name]]), unpadded(values)):
                sys.exit(f"{name} differs between {source} and {target}")


def unpadded(values: np.ndarray) -> np.ndarray:
    return np.where(values == b" ", b"", values) if values.dtype.kind == "S" else values


if __name__ == "__main__":
    {"make": make, "to-netcdf": to_netcdf, "compare": compare}[sys.argv[1]](*sys.argv[2:])

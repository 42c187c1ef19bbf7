"""Compares what `dump` printed with what astropy, netCDF4 and h5py read.

judge_dump.py LIST: a JSON list of {file, format, raw, physical, csv}, where `raw` and `physical` are the paths of
dumps as JSON, and `csv` maps objects to the paths of their dumps as CSV. Prints {compared, wrong, unread}.
"""

import csv
import json
import sys
import warnings
from collections.abc import Iterator
from typing import Any

import h5py
import netCDF4
import numpy as np
from astropy.io import fits

warnings.simplefilter("ignore")
csv.field_size_limit(1 << 30)


def same(ours: Any, theirs: Any, tolerance: float = 0) -> bool:
    """Whether a JSON value is the reference reader's. NaN may stand for what is missing."""
    if theirs is np.ma.masked:
        return ours in (None, "NaN")
    if isinstance(theirs, np.void) and theirs.dtype.names:
        return all(same(ours[name], theirs[name]) for name in theirs.dtype.names)
    if isinstance(theirs, (np.void, np.datetime64)):
        return ours == "0x" + theirs.tobytes().hex()
    if isinstance(theirs, np.ndarray) and theirs.dtype == "S1" and isinstance(ours, str):
        return same(ours, np.ma.getdata(theirs).tobytes())
    if isinstance(theirs, np.ndarray) and theirs.dtype.kind == "U" and isinstance(ours, str):
        return ours.replace(" ", "") == "".join(theirs.flat).replace(" ", "")
    if isinstance(theirs, np.ndarray) and theirs.ndim == 0:
        return same(ours, theirs[()], tolerance)
    if isinstance(theirs, np.ndarray):
        if theirs.size == 0:
            return not np.size(ours) or not any(np.ravel(ours))
        if theirs.size == 1 and not isinstance(ours, list):
            return same(ours, theirs.ravel()[0], tolerance)
        return len(ours) == len(theirs) and (
            same_numbers(ours, theirs, tolerance) or all(same(a, b, tolerance) for a, b in zip(ours, theirs))
        )
    if isinstance(theirs, bytes):
        cut = theirs.split(b"\0")[0]
        return any(ours.rstrip(" ") == cut.decode(code, "replace").rstrip(" ") for code in ("utf-8", "latin-1"))
    if isinstance(theirs, str):
        return ours.rstrip(" ") == theirs.split("\0")[0].rstrip(" ")
    if isinstance(theirs, np.complexfloating):
        return same(ours[0], theirs.real, tolerance) and same(ours[1], theirs.imag, tolerance)
    if isinstance(theirs, np.floating):
        if ours is None or np.isnan(float(ours)):
            return bool(np.isnan(theirs))
        read = type(theirs)(float(ours))
        return (read == theirs and np.signbit(read) == np.signbit(theirs)) or abs(read - theirs) < tolerance
    # astropy takes an undefined logical for false.
    if isinstance(theirs, np.bool_):
        return bool(ours) == theirs
    return ours is not None and int(ours) == int(theirs)


def same_numbers(ours: list, theirs: np.ndarray, tolerance: float) -> bool:
    """The quick way, for large arrays of numbers that a float64 holds."""
    if theirs.size < 1000 or theirs.dtype.kind not in "iuf" or theirs.dtype.str[1:] in ("i8", "u8"):
        return False
    numbers = np.array(ours, float)
    if theirs.dtype.kind == "f":
        numbers = numbers.astype(theirs.dtype)
    filled = np.ma.filled(theirs.astype(float), np.nan)
    return numbers.shape == filled.shape and np.allclose(numbers, filled, 0, tolerance, equal_nan=True)


def slack(values: Any, is_scaled: bool) -> float:
    """The reference readers may unpack in float32, and sciconv does so in float64."""
    if not is_scaled or values.dtype.kind != "f" or np.ma.count(values) == 0:
        return 0
    return 4 * float(np.finfo(values.dtype).eps) * float(np.nanmax(np.abs(np.ma.compressed(values))))


def values_of(item: dict, name: str | None = None) -> Any:
    return item["values"] if name is None else [row[name] for row in item["rows"]]


def masked(values: np.ndarray, stored: np.ndarray, marker: Any) -> np.ndarray:
    is_plain = isinstance(marker, int) and stored.dtype.kind in "iu" and values.dtype.kind != "O"
    return np.ma.masked_where(stored.reshape(values.shape) == marker, values) if is_plain else values


Pairs = Iterator[tuple[str, Any, Any, float]]


def fits_pairs(file: str, items: list[dict]) -> Pairs:
    """Images and tables are each in the order of the file."""
    hdus = list(zip(fits.open(file), fits.open(file, do_not_scale_image_data=True)))
    images = [pair for pair in hdus if pair[0].is_image and pair[0].shape and not isinstance(pair[0], fits.GroupsHDU)]
    for item, (hdu, stored) in zip([it for it in items if it["kind"] == "variable"], images):
        header = stored.header
        is_scaled = "BSCALE" in header or "BZERO" in header
        values = masked(hdu.data, stored.data, header.get("BLANK"))
        yield item["path"], values_of(item), values, slack(hdu.data, is_scaled)
    tables = [hdu for hdu, _ in hdus if hasattr(hdu, "columns") and not isinstance(hdu, fits.CompImageHDU)]
    for item, hdu in zip([it for it in items if it["kind"] == "table"], tables):
        if hdu.header.get("ZTABLE") or isinstance(hdu, fits.GroupsHDU):
            continue
        for index, (ours, column) in enumerate(zip(item["columns"], hdu.columns)):
            values = np.asarray(hdu.data.field(index))
            stored = np.asarray(hdu.data)[np.asarray(hdu.data).dtype.names[index]]
            if isinstance(hdu, fits.TableHDU) and column.null is not None and values.dtype.kind in "if":
                values = np.ma.masked_where(np.char.strip(stored) == str(column.null).strip().encode(), values)
            is_scaled = column.bscale is not None or column.bzero is not None
            path = f"{item['path']}/{ours['name']}"
            yield path, values_of(item, ours["name"]), masked(values, stored, column.null), slack(values, is_scaled)


def netcdf_pairs(file: str, items: list[dict]) -> Pairs:
    dataset = netCDF4.Dataset(file)
    dataset.set_auto_chartostring(False)
    for item in items:
        # The stored values of these are compared with h5py's.
        if item["kind"] == "table" or item["type"].startswith(("enum", "opaque", "compound")):
            continue
        variable = dataset[item["path"]]
        # netCDF4 gives bytes a default fill, against the advice of netCDF's own guide.
        stated = {"_FillValue", "missing_value", "valid_range", "valid_min", "valid_max"} & set(variable.ncattrs())
        variable.set_auto_mask(item["type"] != "char" and (bool(stated) or not item["type"].endswith("int8")))
        values = np.ma.asanyarray(variable[...])
        is_scaled = bool({"scale_factor", "add_offset"} & set(variable.ncattrs()))
        yield item["path"], values_of(item), values, slack(values, is_scaled)


def hdf5_pairs(file: str, items: list[dict]) -> Pairs:
    root = h5py.File(file, "r")
    for item in items:
        dataset = root[item["path"]]
        is_other = dataset.shape is None or h5py.check_ref_dtype(dataset.dtype) or "_Unsigned" in dataset.attrs
        # netCDF pads a variable to the length of its dimensions.
        if is_other or any(ours > stored for ours, stored in zip(item.get("shape", []), dataset.shape)):
            continue
        values = np.asarray(dataset[...])
        if item["kind"] == "variable":
            yield item["path"], values_of(item), values, 0
        for column in item.get("columns", []):
            yield f"{item['path']}/{column['name']}", values_of(item, column["name"]), values[column["name"]], 0


def leaves(value: Any, type_name: str, depth: int) -> Iterator[Any]:
    """The CSV fields that a JSON cell makes."""
    if isinstance(value, list) and (depth > 0 or type_name.startswith("complex")):
        for part in value:
            yield from leaves(part, type_name if depth else "", depth - 1)
    else:
        yield value


def same_field(field: str, value: Any) -> bool:
    if isinstance(value, str):
        return field in (value, f"'{value}") or (not value.isprintable() and "\\u" in field)
    return field == "" if value is None else json.loads(field) == value


def csv_agrees(path: str, item: dict) -> bool:
    """Whether Python's csv module finds the values that the JSON has."""
    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file, strict=True)
    if item["kind"] == "variable":
        rank = len(item["shape"])
        fields = [field for row in rows for field in row[rank:]]
        values = list(leaves(item["values"], item["type"], rank))
    else:
        fields = [field for row in rows for field in row]
        cells = [(row[it["name"]], it["type"], len(it["shape"])) for row in item["rows"] for it in item["columns"]]
        values = [leaf for cell in cells for leaf in leaves(*cell)]
    is_even = all(len(row) == len(header) for row in rows)
    return is_even and len(fields) == len(values) and all(map(same_field, fields, values))


def judge(job: dict, verdict: dict) -> None:
    def items(key: str) -> list[dict]:
        with open(job[key], encoding="utf-8") as file:
            return json.load(file, parse_constant=sys.exit)["items"]

    file, physical = job["file"], items("physical")
    readers = {"fits": [fits_pairs], "hdf5": [hdf5_pairs], "netcdf4": [hdf5_pairs, netcdf_pairs]}
    for reader in readers.get(job["format"], [netcdf_pairs] if job["format"].startswith("cdf") else []):
        pairs = []
        try:
            pairs.extend(reader(file, items("raw") if reader is hdf5_pairs else physical))
        except Exception as error:
            verdict["unread"].append(f"{file}: {reader.__name__}: {error!r}"[:200])
        for path, ours, theirs, tolerance in pairs:
            verdict["compared"] += 1
            try:
                is_same = same(ours, theirs, tolerance)
            except (TypeError, ValueError, AttributeError):
                is_same = False
            if not is_same:
                verdict["wrong"].append(f"{file.split('/')[-1]} {path}")
    for item in physical:
        if item["path"] in job["csv"] and "compound" not in json.dumps(item.get("columns", item.get("type"))):
            verdict["compared"] += 1
            if not csv_agrees(job["csv"][item["path"]], item):
                verdict["wrong"].append(f"{file.split('/')[-1]} {item['path']} as CSV")


if __name__ == "__main__":
    verdict = {"compared": 0, "wrong": [], "unread": []}
    with open(sys.argv[1]) as jobs:
        for job in json.load(jobs):
            judge(job, verdict)
    print(json.dumps(verdict))

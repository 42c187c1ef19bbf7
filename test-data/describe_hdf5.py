#!/usr/bin/python3
"""Prints, as JSON, every name, attribute and value that h5py finds in each file.

Numbers are given as a digest of their little-endian bytes. test/support/hdf5.ts describes our reading alike.
What the netCDF-4 view hides is left out.
"""

import hashlib
import json
import sys

import h5py
import numpy as np

BOOKKEEPING = {"_Netcdf4Dimid", "_Netcdf4Coordinates", "_NCProperties", "_nc3_strict", "DIMENSION_LIST"}


def text(value) -> str:
    raw = (value.encode("utf-8", "surrogateescape") if isinstance(value, str) else bytes(value)).partition(b"\0")[0]
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def digest(kind: str, data: bytes) -> str:
    return f"{kind} {hashlib.sha1(data).hexdigest()[:12]}"


def values(array: np.ndarray, dtype: np.dtype, file: h5py.File, unsigned: bool = False):
    dtype, flat = dtype.base, np.asarray(array).ravel()
    if dtype.names:
        return {name: values(flat[name], dtype[name], file) for name in dtype.names}
    if h5py.check_ref_dtype(dtype):
        return [file[reference].name if reference else "" for reference in flat]
    if h5py.check_string_dtype(dtype) or dtype.kind == "S":
        return [text(cell) for cell in flat]
    if (item := h5py.check_vlen_dtype(dtype)) is not None:
        joined = np.concatenate([np.empty(0, item), *(cell for cell in flat if len(cell))])
        return {"lengths": [len(cell) for cell in flat], "items": values(joined, item, file)}
    if dtype.kind in "VMm":
        return digest("opaque", flat.tobytes())
    name = {"float16": "float32", "float128": "float64", "bool": "int8"}.get(dtype.name, dtype.name)
    name = f"u{name}" if unsigned and dtype.kind == "i" else name
    return digest(name, flat.astype(np.dtype(name).newbyteorder("<")).tobytes())


def attributes(owner, file: h5py.File, unsigned: np.dtype | None = None) -> dict:
    is_scale = isinstance(owner, h5py.Dataset) and h5py.h5ds.is_scale(owner.id)
    hidden = BOOKKEEPING | ({"CLASS", "NAME", "REFERENCE_LIST"} if is_scale else set())
    found = {}
    for name in owner.attrs.keys() - hidden:
        stored = owner.attrs.get_id(name)
        if stored.shape is None:
            found[name] = None
            continue
        value = owner.attrs[name]
        follows = stored.dtype == unsigned and name in ("_FillValue", "missing_value", "valid_range", "valid_min", "valid_max")
        array = np.array(value, object) if isinstance(value, str) else value
        found[name] = {"shape": [*stored.shape, *stored.dtype.shape], "values": values(array, stored.dtype, file, follows)}
    return dict(sorted(found.items()))


def dataset(item: h5py.Dataset, file: h5py.File) -> dict:
    unsigned = text(np.ravel(item.attrs.get("_Unsigned", ""))[0]) == "true"
    found = {"attributes": attributes(item, file, item.dtype if unsigned else None)}
    if item.shape is None:
        return {**found, "shape": [0], "values": values(np.empty(0, item.dtype), item.dtype, file)}
    found["shape"] = [*item.shape, *item.dtype.shape]
    try:
        found["values"] = values(item[...], item.dtype, file, unsigned)
    except OSError:
        found["values"] = "unreadable"
    return found


def walk(group: h5py.Group, path: str, ancestors: list, found: dict) -> dict:
    found[path or "/"] = {"attributes": attributes(group, group.file)}
    for name in group:
        own = f"{path}/{name.removeprefix('_nc4_non_coord_')}"
        item = None if isinstance(group.get(name, getlink=True), h5py.ExternalLink) else group.get(name)
        if item is None or item in [*ancestors, group]:
            found[own] = "link"
        elif isinstance(item, h5py.Group):
            walk(item, own, [*ancestors, group], found)
        elif isinstance(item, h5py.Datatype):
            found[own] = {"attributes": attributes(item, group.file)}
        elif "not a netCDF variable" not in str(item.attrs.get("NAME")):
            found[own] = dataset(item, group.file)
    return found


def describe(path) -> dict:
    with h5py.File(path) as file:
        return walk(file, "", [], {})


if __name__ == "__main__":
    json.dump([describe(path) for path in sys.argv[1:]], sys.stdout)

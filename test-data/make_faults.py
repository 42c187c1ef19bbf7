"""Makes the small files in faults/ that ask for a lot. Run it in this folder."""
import bz2

import h5py
import numpy as np


def new(name):
    return h5py.File(f"faults/{name}", "w", libver=("earliest", "v108"))


with new("unwritten.h5") as file:
    file.create_dataset("huge", (1 << 20, 1 << 20), "f4", chunks=(64, 64), fillvalue=7, track_times=False)
    file.create_dataset("small", data=np.int16([1, 2, 3]), track_times=False)

with new("sparse.h5") as file:
    sparse = file.create_dataset("sparse", (32768, 32768), "f8", chunks=(64, 64), compression="gzip", track_times=False)
    sparse[-1, -1] = 5

with new("nested.h5") as file:
    kind = np.dtype("i1")
    for _ in range(3):
        kind = np.dtype([("inner", kind)])
    file.create_dataset("types", (1, 1), kind, track_times=False)
    file.create_group("a/b")

with open("faults/zeros.bz2", "wb") as file:
    file.write(bz2.compress(bytes(40 << 20)) * 10)

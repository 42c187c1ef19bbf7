#!/usr/bin/python3
"""The script that dump is measured against, and the check that both agree.

dump.py to-csv FITS CSV | compare FITS CSV
"""

import sys

import fitsio
import numpy as np
import pandas as pd

STEP = 100_000


def to_csv(source: str, target: str) -> None:
    events = fitsio.FITS(source)[1]
    with open(target, "w") as file:
        for first in range(0, events.get_nrows(), STEP):
            rows = events[first : first + STEP]
            pd.DataFrame(rows.astype(rows.dtype.newbyteorder("="))).to_csv(file, header=first == 0, index=False)


def compare(source: str, target: str) -> None:
    events = fitsio.FITS(source)[1]
    first = 0
    for frame in pd.read_csv(target, chunksize=STEP, float_precision="round_trip"):
        rows = events[first : first + len(frame)]
        for name in rows.dtype.names:
            assert np.array_equal(frame[name].to_numpy(rows.dtype[name]), rows[name]), name
        first += len(frame)
    assert first == events.get_nrows()


if __name__ == "__main__":
    {"to-csv": to_csv, "compare": compare}[sys.argv[1]](*sys.argv[2:])

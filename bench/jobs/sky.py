#!/usr/bin/python3
"""The image benchmark's input, and the check that two files hold the same pixels.

sky.py make FITS ROWS | compare FITS FITS
"""

import sys

import fitsio
import numpy as np

COLUMNS, STEP = 8192, 1024


def make(path: str, rows: str) -> None:
    """A flat sky of 900 counts with photon noise, in 16 bits."""
    random = np.random.default_rng(1)
    bands = [min(STEP, int(rows) - first) for first in range(0, int(rows), STEP)]
    fitsio.write(path, np.concatenate([random.poisson(900, (band, COLUMNS)).astype("i2") for band in bands]))


def compare(one: str, other: str) -> None:
    first, second = (fitsio.FITS(path)[-1] for path in (one, other))
    rows = first.get_dims()[0]
    bands = [np.s_[at : min(rows, at + STEP), :] for at in range(0, rows, STEP)]
    if first.get_dims() != second.get_dims() or not all(np.array_equal(first[at], second[at]) for at in bands):
        sys.exit(f"the pixels differ between {one} and {other}")


if __name__ == "__main__":
    {"make": make, "compare": compare}[sys.argv[1]](*sys.argv[2:])

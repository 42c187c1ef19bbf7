#!/usr/bin/python3
"""Makes the DataMap samples in test-data/datamap. Debian has no DataMap library, so the records are packed here."""

import bz2
import struct
from pathlib import Path

import numpy as np

TAGS = {"i1": 1, "i2": 2, "i4": 3, "f4": 4, "f8": 8, "i8": 10, "u1": 16, "u2": 17, "u4": 18, "u8": 19}
i1, i2, i4, f4, f8 = np.int8, np.int16, np.int32, np.float32, np.float64


def field(name: str, value) -> bytes:
    value = np.asarray(value)
    extents = struct.pack(f"<{value.ndim + 1}i", value.ndim, *value.shape[::-1]) if value.ndim else b""
    if value.dtype.kind == "U":
        tag, stored = 9, b"".join(text.encode() + b"\0" for text in value.ravel())
    else:
        tag, stored = TAGS[value.dtype.str[1:]], value.astype(value.dtype.newbyteorder("<")).tobytes()
    return name.encode() + bytes([0, tag]) + extents + stored


def record(scalars: dict, arrays: dict) -> bytes:
    body = b"".join(field(*item) for item in [*scalars.items(), *arrays.items()])
    return struct.pack("<4i", 0x00010001, 16 + len(body), len(scalars), len(arrays)) + body


def beam(product: str, number: int, nrang: int, frang: int = 180, lags: int = 3) -> tuple[dict, dict]:
    """Record `number` is of beam `number % 2`, and starts 3.000001 s after the one before."""
    time = dict(yr=i2(2024), mo=i2(2), dy=i2(29), hr=i2(23), mt=i2(59), sc=i2(40 + 3 * number), us=i4(999990 + number))
    scalars = {"stid": i2(65), **{f"time.{part}": value for part, value in time.items()}}
    scalars |= dict(bmnum=i2(number % 2), nrang=i2(nrang), frang=i2(frang), rsep=i2(45), mplgs=i2(lags))
    scalars |= {"tfreq": i2(10500), "combf": f"scan {number // 2} ; ", f"{product}.revision.major": i4(3)}
    ltab = np.arange(2 * lags + 2, dtype=i2).reshape(-1, 2)
    return scalars, dict(ptab=i2([0, 9, 12]), ltab=ltab, pwr0=np.arange(nrang, dtype=f4) + number / 2)


def fitacf(number: int, gates: list[int], nrang: int = 8, frang: int = 180, xcf: bool = True) -> bytes:
    """v is 100 times the record's number, plus the gate."""
    scalars, arrays = beam("fitacf", number, nrang, frang)
    slist = i2(gates)
    if gates:
        arrays |= dict(slist=slist, gflg=i1(slist % 2), v=f4(100 * number + slist), p_l=f4(slist / 4))
    if gates and xcf:
        arrays |= dict(elv=f4(np.where(slist == 2, np.nan, 30 - slist)))
    return record(scalars, arrays)


def rawacf(number: int, gates: list[int], lags: int) -> bytes:
    """acfd is 1000 times the record's number, 100 times the gate, 10 times the lag, and 1 for an imaginary part."""
    scalars, arrays = beam("rawacf", number, 4, lags=lags)
    if gates:
        acfd = 1000 * number + 100 * np.array(gates)[:, None, None] + 10 * np.arange(lags)[:, None] + np.arange(2)
        arrays |= dict(slist=i2(gates), acfd=f4(acfd))
    return record(scalars, arrays)


def grid(number: int, counts: list[int]) -> bytes:
    time = dict(year=i2(2015), month=i2(3), day=i2(1), hour=i2(20), minute=i2(2 * number), second=f8(0.25))
    arrays = dict(stid=i2(range(1, len(counts) + 1)), nvec=i2(counts))
    if vectors := np.arange(sum(counts)).tolist():
        arrays |= {"vector.mlat": f4(vectors) + 60.5, "vector.vel.median": f4(vectors) + 100 * number}
    return record({f"start.{part}": value for part, value in time.items()}, arrays)


def odd() -> bytes:
    """Every type that is not nested, and fields that come, go and change."""
    ends = {code: np.array([np.iinfo(code).min, np.iinfo(code).max], code) for code in TAGS if code[0] != "f"}
    first = dict(x=i2(1), note="", count=i4(-(2**31)), **{f"max.{code}": values[1] for code, values in ends.items()})
    return (
        record(first, dict(x=f8([0.5]), names=["a", "", "ccc"], cube=i2(range(6)).reshape(1, 2, 3), **ends))
        + record(dict(note="b", x=f4(2.5)), dict(cube=i2([]).reshape(0, 3), names=[["d"], ["ee"]]))
        + record(dict(x=i2(3), count=i4(0)), {})
    )


FILES = {
    "radar.fitacf": fitacf(0, [1, 2, 5]) + fitacf(1, [0, 7], xcf=False) + fitacf(2, []) + fitacf(3, [2, 3, 4]),
    "changing.fitacf": fitacf(0, [5, 1, 2]) + fitacf(1, []) + fitacf(2, [11, 0], nrang=12, frang=90),
    "radar.rawacf": rawacf(0, [0, 3], lags=3) + rawacf(1, [], lags=3) + rawacf(2, [1], lags=2),
    "radar.grid": grid(0, [2, 1]) + grid(1, [0]) + grid(2, [1, 0, 1]),
    "odd.dmap": odd(),
}
# Two streams, with the cut between them inside a record.
FILES["radar.fitacf.bz2"] = bz2.compress(FILES["radar.fitacf"][:500]) + bz2.compress(FILES["radar.fitacf"][500:])

if __name__ == "__main__":
    folder = Path(__file__).with_name("datamap")
    folder.mkdir(exist_ok=True)
    for name, data in FILES.items():
        (folder / name).write_bytes(data)

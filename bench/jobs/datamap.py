#!/usr/bin/python3
"""The DataMap benchmark's input, the reader that sciconv is measured against, and the check of its output.

datamap.py make FILE MEGABYTES | read FILE | compare FILE NC

SCICONV_DATAMAP_READER may name another Python file, whose read(path) is then timed in place of the one here.
"""

import datetime
import math
import os
import runpy
import struct
import sys
from collections.abc import Iterator

import numpy as np

TYPES = {1: np.dtype("i1"), 2: np.dtype("<i2"), 3: np.dtype("<i4"), 4: np.dtype("<f4"), 8: np.dtype("<f8")}
TAGS = {kind: tag for tag, kind in TYPES.items()}
STRING = 9
GATES = 75
START = datetime.datetime(2024, 1, 1)

# The 51 scalars and 40 arrays of FITACF 2.5. Those in VARYING change from record to record.
SHORTS = "cp stid txpow nave atten lagfr smsep ercod stat.agc stat.lopwr channel bmnum scan offset rxrise intt.sc"
SHORTS += " txpl mpinc mppul mplgs mplgexs ifmode xcf tfreq"
SCALARS = {"i1": "radar.revision.major radar.revision.minor origin.code", "<i2": SHORTS}
SCALARS |= {"<i4": "intt.us mxpwr lvmax fitacf.revision.major fitacf.revision.minor"}
SCALARS |= {"<f4": "noise.search noise.mean bmazm noise.sky noise.lag0 noise.vel"}
VARYING = "nave bmnum scan tfreq intt.us noise.search noise.mean bmazm noise.sky".split()
FITTED = "p_l p_l_e p_s p_s_e v v_e w_l w_l_e w_s w_s_e sd_l sd_s sd_phi".split()
PER_ECHO = {"nlag": "<i2", **dict.fromkeys(["qflg", "gflg", "x_qflg", "x_gflg"], "i1")}
PER_ECHO |= dict.fromkeys([*FITTED, *(f"x_{name}" for name in FITTED), "phi0", "phi0_e", "elv", "elv_low", "elv_high"], "<f4")


def field(name: str, value) -> bytes:
    if isinstance(value, str):
        return name.encode() + bytes([0, STRING]) + value.encode() + b"\0"
    extents = struct.pack(f"<{value.ndim + 1}i", value.ndim, *value.shape[::-1]) if value.ndim else b""
    return name.encode() + bytes([0, TAGS[value.dtype]]) + extents + value.tobytes()


def body(random: np.random.Generator) -> tuple[bytes, int]:
    """All of a record but its time, and its number of arrays. One in twenty has no echoes; the others 10 to 44."""
    scalars = {"origin.time": START.ctime(), "origin.command": "make_fit -fitacf2 radar.rawacf", "combf": "normalscan"}
    scalars |= dict(nrang=np.int16(GATES), frang=np.int16(180), rsep=np.int16(45))
    for kind, names in SCALARS.items():
        scalars |= {name: np.array(random.integers(100) if name in VARYING else 1, kind) for name in names.split()}
    arrays = dict(ptab=np.arange(7, dtype="<i2"), ltab=np.arange(46, dtype="<i2").reshape(23, 2))
    arrays["pwr0"] = random.random(GATES, np.float32)
    if random.integers(20):
        arrays["slist"] = np.sort(random.choice(GATES, random.integers(10, 45), replace=False)).astype("<i2")
        arrays |= {name: random.uniform(0, 100, arrays["slist"].size).astype(kind) for name, kind in PER_ECHO.items()}
    return b"".join(field(*item) for item in [*scalars.items(), *arrays.items()]), len(arrays)


def make(path: str, megabytes: str) -> None:
    random = np.random.default_rng(1)
    bodies = [body(random) for _ in range(500)]
    with open(path, "wb") as file:
        number = 0
        while file.tell() < float(megabytes) * 1e6:
            now = START + datetime.timedelta(microseconds=3_000_017 * number)
            parts = zip("yr mo dy hr mt sc".split(), now.timetuple())
            time = b"".join(field(f"time.{name}", np.int16(part)) for name, part in parts)
            time += field("time.us", np.int32(now.microsecond))
            rest, arrays = bodies[number % len(bodies)]
            file.write(struct.pack("<4i", 0x00010001, 16 + len(time) + len(rest), 51, arrays) + time + rest)
            number += 1


def records(path: str) -> Iterator[dict]:
    """A lean reader: it checks nothing, and its arrays are views of the record."""
    with open(path, "rb") as file:
        while header := file.read(16):
            _, size, scalars, arrays = struct.unpack("<4i", header)
            data, at, record = file.read(size - 16), 0, {}
            for index in range(scalars + arrays):
                nul = data.index(0, at)
                name, tag, at, shape = data[at:nul].decode(), data[nul + 1], nul + 2, ()
                if index >= scalars:
                    (rank,) = struct.unpack_from("<i", data, at)
                    shape, at = struct.unpack_from(f"<{rank}i", data, at + 4)[::-1], at + 4 + 4 * rank
                if tag == STRING:
                    nul = data.index(0, at)
                    record[name], at = data[at:nul].decode(), nul + 1
                else:
                    record[name] = np.frombuffer(data, TYPES[tag], math.prod(shape), at).reshape(shape)
                    at += record[name].nbytes
            yield record


def read(path: str) -> None:
    other = os.environ.get("SCICONV_DATAMAP_READER")
    runpy.run_path(other)["read"](path) if other else list(records(path))


def compare(source: str, target: str) -> None:
    import netCDF4

    file = netCDF4.Dataset(target)
    v, beams = file["v"][:], file["bmnum"][:]
    for row, record in enumerate(records(source)):
        gates = np.flatnonzero(~np.ma.getmaskarray(v[row]))
        placed = np.array_equal(gates, record.get("slist", [])) and np.array_equal(v[row, gates], record.get("v", []))
        if not placed or beams[row] != record["bmnum"]:
            sys.exit(f"record {row} differs between {source} and {target}")


if __name__ == "__main__":
    {"make": make, "read": read, "compare": compare}[sys.argv[1]](*sys.argv[2:])

#!/bin/sh
# Makes test-data/bzip2 with the bzip2 tool. SHA256SUMS describes what went in.
set -eu
cd "$(dirname "$0")"
mkdir -p bzip2
plain=$(mktemp -d)
trap 'rm -r "$plain"' EXIT
cp events.fits climate.nc "$plain"

python3 - "$plain" <<'END'
import pathlib, random, sys

random.seed(1)
files = {
    "empty": b"",
    "one-byte": b"x",
    # Every byte value, some so rare that their codes are long.
    "skewed": bytes(min(255, int(random.expovariate(0.4))) for _ in range(20_000)) + bytes(range(256)),
    "noise": random.randbytes(3000),
    # Every length around the 4 bytes that start a run and the 255 that end it.
    "runs": b"".join(bytes([length % 7]) * length for length in range(1, 530)) + b"zzzz",
    # Its rotations are equal in sets, so undoing the sort goes round a short cycle.
    "periodic": b"abc" * 1000,
    "four-blocks": b"".join(b"row %d;" % (row % 23) for row in range(50_000)),
    "full-block": b"".join(b"row %d;" % (row % 23) for row in range(140_000)),
    "zeros": bytes(100_000_000),
}
for name, content in files.items():
    pathlib.Path(sys.argv[1], name).write_bytes(content)
END

for path in "$plain"/*; do
  name=$(basename "$path")
  if [ "$name" = four-blocks ]; then level=1; else level=9; fi
  bzip2 "-$level" <"$path" >"bzip2/$name.bz2"
done
(cd "$plain" && sha256sum -- *) >bzip2/SHA256SUMS

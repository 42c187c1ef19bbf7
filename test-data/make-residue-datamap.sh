#!/bin/sh
# Made test-data/residue-datamap. Those files stand for what users have stored, so this refuses to replace any.
set -eu
cd "$(dirname "$0")"
convert() { node ../packages/cli/bin/sciconv.js convert "$1" "residue-datamap/$2"; }
for name in changing.fitacf odd.dmap radar.grid radar.rawacf; do convert "datamap/$name" "$name.nc"; done
convert datamap/changing.fitacf changing.fitacf.fits
convert events.fits events.dmap
convert residue-v1/every-kind.nc every-kind.dmap

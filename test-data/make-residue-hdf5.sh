#!/bin/sh
# Like make-residue.sh, for residue in netCDF-4 and HDF5, and for what HDF5 leaves in other formats.
set -eu
out=$(realpath "$1")
cd "$(dirname "$0")"
sciconv="node ../packages/cli/bin/sciconv.js"
for name in events.fits heap.fits; do for to in nc4 h5; do $sciconv convert "$name" "$out/$name.$to"; done; done
for name in types.h5 links.h5; do $sciconv convert "hdf5/$name" "$out/$name.nc"; done
cd ../packages/convert
node --input-type=module -e "$(cat test/every-kind.ts)"'
  import { convert } from "@sciconv/convert";
  for (const to of ["nc4", "h5"]) await convert(everyKind(), `${process.argv[1]}/every-kind.${to}`);' "$out"

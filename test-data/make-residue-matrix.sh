#!/bin/sh
# Made test-data/residue-matrix: the pairs of formats that the other folders lack. It refuses to replace any file.
set -eu
cd "$(dirname "$0")"
out=$(realpath residue-matrix)
mkdir -p "$out"
convert() {
  source=$1 to=$2
  shift 2
  node ../packages/cli/bin/sciconv.js convert "$source" "$out/$(basename "$source").$to" --to "$to" "$@"
}
convert events.fits cdf2
convert images.fits datamap
for to in netcdf4 hdf5 datamap; do
  convert climate.nc $to
  convert lambert.mdv $to
done
convert climate.nc mdv --slice time=0:1
for to in netcdf4 hdf5; do convert datamap/changing.fitacf $to; done
for to in fits datamap; do convert forecast.nc $to; done
cd ../packages/convert
node --input-type=module -e "$(cat test/awkward-kinds.ts)"'
  import { convert } from "@sciconv/convert";
  for (const to of ["fits", "cdf5", "netcdf4", "hdf5", "datamap"])
    await convert(awkwardKinds(), `${process.argv[1]}/awkward-kinds.${to}`, { to });' "$out"

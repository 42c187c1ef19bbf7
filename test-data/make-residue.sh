#!/bin/sh
# Makes the fixtures for a new version of the residue: sh test-data/make-residue.sh test-data/residue-vN
# Those of a released version stand for what users have stored, so this refuses to replace any.
set -eu
out=$(realpath "$1")
cd "$(dirname "$0")"
for name in events.fits images.fits heap.fits rare.fits; do node ../packages/cli/bin/sciconv.js convert "$name" "$out/$name.nc" --to cdf1; done
node ../packages/cli/bin/sciconv.js convert columns.fits "$out/columns.fits.nc"
for name in climate.nc types.nc; do node ../packages/cli/bin/sciconv.js convert "$name" "$out/$name.fits"; done
cd ../packages/convert
node --input-type=module -e "$(cat test/every-kind.ts)"'
  import { convert } from "@sciconv/convert";
  await convert(everyKind(), process.argv[1] + "/every-kind.nc", { to: "cdf1" });
  await convert(everyKind(), process.argv[1] + "/every-kind.fits");' "$out"

#!/bin/sh
# Made test-data/residue-wcs. Those files stand for what users have stored, so this refuses to replace any.
set -eu
cd "$(dirname "$0")"
convert() { node ../packages/cli/bin/sciconv.js convert "$@"; }
convert cube.fits residue-wcs/cube.fits.nc --coordinates
convert model-run.nc residue-wcs/model-run.nc.fits

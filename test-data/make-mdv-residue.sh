#!/bin/sh
# Makes the fixtures for a new version of MDV's residue: sh test-data/make-mdv-residue.sh test-data/residue-mdv-vN
# Those of a released version stand for what users have stored, so this refuses to replace any.
set -eu
out=$(realpath "$1")
cd "$(dirname "$0")"
convert() { node ../packages/cli/bin/sciconv.js convert "$@"; }
convert radar.mdv "$out/radar.mdv.nc"
convert lambert.mdv "$out/lambert.mdv.fits"
convert model-run.nc "$out/model-run.nc.mdv" --slice time=0:1

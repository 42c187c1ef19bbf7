#!/bin/sh
# Draws the pictures of the README and docs/plot.md again. Run it in the repository's root, after a build.
set -eu
for sample in galaxy.fits storm.mdv echoes.fitacf.bz2; do
  node packages/cli/bin/sciconv.js plot "test-data/showcase/$sample" --size 600x480 --force -o "docs/images/${sample%%.*}.png"
done

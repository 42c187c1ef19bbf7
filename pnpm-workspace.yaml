packages:
  - packages/*
  - apps/*
# esbuild's binary comes in an optional dependency, so its install script is not needed.
ignoredBuiltDependencies:
  - esbuild
# BullMQ works without this native add-on, which could not be bundled.
ignoredOptionalDependencies:
  - msgpackr-extract

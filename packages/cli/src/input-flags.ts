// The flags that say how to open a file.
import type { Command } from "commander";
import { addLimit } from "./arguments.ts";
import { addHttpFlags } from "./http-flags.ts";

export const INPUT = "a FITS, netCDF, HDF5, MDV or DataMap file, or its URL";

const EXTERNAL = [
  "--external <folder>",
  "HDF5: read the other files that it names from this folder",
] as const;

export const LIMIT = [
  "--limit <name=value>",
  "change a limit on the input: header, objects, memory, nesting, rank, tile, expansion or read; may be repeated",
  addLimit,
] as const;

export function addInputFlags(command: Command): void {
  addHttpFlags(command.option(...EXTERNAL).option(...LIMIT));
}

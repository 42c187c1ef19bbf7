import { withoutSecrets } from "@sciconv/model/internal";
import { Command } from "commander";
import { addPattern, addSlice, toNumber, toNumbers } from "./arguments.ts";
import { defineBatch } from "./commands/batch/define.ts";
import { type ConvertFlags, runConvert } from "./commands/convert.ts";
import type { DiffFlags } from "./commands/diff.ts";
import { defineDump } from "./commands/dump/define.ts";
import { type InfoFlags, runInfo } from "./commands/info.ts";
import { definePlot } from "./commands/plot/define.ts";
import { defineSdtp } from "./commands/sdtp/define.ts";
import { runValidate, type ValidateFlags } from "./commands/validate.ts";
import { addHttpFlags } from "./http-flags.ts";
import { addInputFlags, INPUT, LIMIT } from "./input-flags.ts";
import { printVerdict, say } from "./terminal.ts";
import { whenUsed } from "./when-used.ts";

const VERSION = "0.1.0";

const EXAMPLES = `
Examples:
  sciconv convert events.fits events.nc
  sciconv convert events.nc events.fits --force
  sciconv batch raw/ converted/ --to cdf5
  sciconv info https://example.org/events.nc
  sciconv dump events.fits EVENTS --format csv
  sciconv plot sky.fits -o sky.png
  sciconv diff events.fits events.nc
  sciconv validate events.fits events.nc

Exit status: 0 done, 1 failed, different or invalid, 2 wrong usage.`;

const CONVERT_EXAMPLES = `
The input's format is told by its content, also inside gzip or bzip2. "-" is standard input or output.
Without --to, the extension decides: .fits, .fit and .fts are FITS; .fz is FITS with --compress rice;
.nc is the netCDF variant that the data came from, else CDF-2 if everything fits it, else CDF-5;
.nc4 is netCDF-4; .h5 and .hdf5 are HDF5; .mdv is MDV; .fitacf, .rawacf, .dmap and the like are DataMap.
A further .gz compresses the whole output.

Examples:
  sciconv convert events.fits events.nc             FITS to netCDF
  sciconv convert events.nc back.fits               and back, byte for byte
  sciconv convert image.fits.gz image.nc --to cdf1  for software that reads only classic netCDF
  sciconv convert air.nc air.fits --report log.json with a list of everything that was adapted
  sciconv convert sky.fits sky.fits.fz              compress in tiles, without loss
  sciconv convert sky.fits.fz sky.fits --checksum   unpack, and add checksums
  sciconv convert air.nc air.nc4 --compress deflate compressed netCDF-4
  sciconv convert events.fits events.h5             tables for h5py and astropy
  sciconv convert day.fitacf.bz2 day.nc             radar records, for xarray
  sciconv convert radar.mdv radar.nc --coordinates  MDV to CF, with latitudes and longitudes
  sciconv convert model.nc archive/ --to mdv        a file for each time step
  sciconv convert air.nc part.nc --select air --slice time=0:10
  cat air.nc | sciconv convert - - --to fits > air.fits`;

const INFO_EXAMPLES = `
Examples:
  sciconv info events.fits          a line for each variable, table and column
  sciconv info events.fits EVENTS   one of them, with its attributes
  sciconv info events.fits --all    everything, however long
  sciconv info events.nc --json     everything, for scripts`;

const DIFF_EXAMPLES = `
The two may be in any formats. A file that sciconv converted counts as the original that it leads back to.
Nothing is printed if they are equal. "-" is standard input.

Examples:
  sciconv diff events.fits events.nc                 structure, attributes and values
  sciconv diff old.nc new.nc --tolerance 1e-3        numbers may be this far apart
  sciconv diff air.nc air.h5 --values-only --select air

Exit status: 0 equal, 1 different or unreadable, 2 wrong usage.`;

const VALIDATE_EXAMPLES = `
FITS is checked against version 4.0 of its standard, and netCDF classic against OGC 10-092r3.
HDF5, MDV and DataMap files are read in full, and checked for what their formats require.
Files may be inside gzip or bzip2. "-" is standard input. A profile adds rules for FITS files:
  gbt37846   GB/T 37846, the Chinese standard for high-energy astronomy archives
  japan1993  the standard header items of the 1993 Japanese FITS guide, as advice

Examples:
  sciconv validate events.fits air.nc               a verdict for each file, and what is wrong where
  sciconv validate *.pha --profile gbt37846         before handing spectra to an archive
  cat image.fits.gz | sciconv validate - --json     for scripts

Exit status: 0 no file has errors, 1 a file is invalid or unreadable, 2 wrong usage.`;

export function createProgram(signal: AbortSignal): Command {
  const program = new Command("sciconv")
    .description(
      "Translate scientific data between FITS, netCDF, HDF5, MDV and DataMap without losing anything.",
    )
    .version(VERSION)
    .option("--debug", "show the stack trace of an error")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => void printVerdict(text).catch((error: Error) => say(`sciconv: ${error.message}`)),
      outputError: (text, write) => write(text.replace(/\w+:\/\/[^\s']+/g, withoutSecrets)),
    })
    .showHelpAfterError("(add --help for usage and examples)")
    .addHelpText("after", EXAMPLES)
    .exitOverride();

  program
    .command("convert")
    .description("convert a file to another format")
    .argument("<input>", INPUT)
    .argument("<output>", "the file to write")
    .option("--to <format>", "fits, cdf1, cdf2, cdf5, netcdf4, hdf5, mdv or datamap")
    .option("--force", "replace the output if it exists")
    .option("--strict", "fail if anything would be lost")
    .option("--lossy", "allow a loss of data values")
    .option("--salvage", "convert the whole records of a damaged DataMap file")
    .option("--no-residue", "leave out the notes that converting back needs")
    .option("--report <file>", "write every change, loss and warning to a JSON file")
    .option(
      "--compress <method>",
      "without loss; FITS: rice or gzip; netCDF-4 and HDF5: deflate[:LEVEL]; MDV: gzip, zlib or none",
    )
    .option("--quantize <level>", "with --compress: round floats to their noise divided by this", toNumber)
    .option("--tile <sizes>", "with --compress: the size of a tile, such as 100,100", toNumbers)
    .option("--checksum", "FITS: give every HDU a CHECKSUM and DATASUM")
    .option("--select <glob>", "keep only the matching variables or tables; may be repeated", addPattern)
    .option("--slice <dim=start:stop[:step]>", "keep only part of a dimension; may be repeated", addSlice)
    .option(
      "--coordinates",
      "add the latitude and longitude of each cell of a grid or radar scan, or the sky position of each FITS pixel",
    )
    .addHelpText("after", CONVERT_EXAMPLES)
    .action((input: string, output: string, flags: ConvertFlags) => runConvert(input, output, flags, signal));

  program
    .command("info")
    .description("show what a file holds")
    .argument("<file>", INPUT)
    .argument("[path]", "a variable, table, column or group to look at, with its attributes")
    .option("--all", "show every object, and every attribute in full")
    .option("--json", "print everything as JSON")
    .addHelpText("after", INFO_EXAMPLES)
    .action((file: string, path: string | undefined, flags: InfoFlags) => runInfo(file, path, flags, signal));

  defineDump(program, signal);
  definePlot(program, signal);

  program
    .command("diff")
    .description("compare the structure, attributes and values of two files")
    .argument("<a>", INPUT)
    .argument("<b>", "another")
    .option("--tolerance <distance>", "let physical values be this far apart", toNumber)
    .option("--relative-tolerance <fraction>", "and further, by this fraction of the larger one", toNumber)
    .option("--values-only", "pass over attributes, types, names of dimensions, and grouping")
    .option("--select <glob>", "compare only the matching variables or tables; may be repeated", addPattern)
    .option("--no-residue", "compare the files as other software sees them")
    .option("--first <count>", "how many differences to list, and values of each (default: 10)", toNumber)
    .option("--json", "print the result as JSON")
    .addHelpText("after", DIFF_EXAMPLES)
    .action(async (a: string, b: string, flags: DiffFlags) =>
      (await import("./commands/diff.ts")).runDiff(a, b, flags, signal),
    );

  program
    .command("validate")
    .description("check files against the standard of their format")
    .argument("<file...>", "FITS, netCDF, HDF5, MDV or DataMap files, or their URLs")
    .option("--profile <name>", "gbt37846 or japan1993")
    .option("--json", "print the findings as JSON")
    .option(...LIMIT)
    .addHelpText("after", VALIDATE_EXAMPLES)
    .action((files: string[], flags: ValidateFlags) => runValidate(files, flags, signal));

  defineBatch(program, signal);
  defineSdtp(program, LIMIT, signal);
  for (const command of program.commands) {
    if (["convert", "info", "diff"].includes(command.name())) whenUsed(command, addInputFlags);
    if (command.name() === "validate") whenUsed(command, addHttpFlags);
  }

  return program;
}

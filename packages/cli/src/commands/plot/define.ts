import { type Command, InvalidArgumentError } from "commander";
import { addSlice, toNumber } from "../../arguments.ts";
import { addInputFlags, INPUT } from "../../input-flags.ts";
import { whenUsed } from "../../when-used.ts";
import type { PlotFlags } from "./plot.ts";

const [MIN_PIXELS, MAX_PIXELS] = [200, 6000];

const EXAMPLES = `
An array is shown as an image, a map or a radar's sweep, 1-D data as a line, and SuperDARN records by range and time.
Other dimensions stay at their first step, unless --slice picks one. Large arrays are sampled.

Examples:
  sciconv plot sky.fits -o sky.png                         the obvious variable
  sciconv plot air.nc u --slice level=2 -o wind.png        one level of another
  sciconv plot radar.mdv DBZ --range=-10:60 -o sweep.png   with fixed ends to the colour bar
  sciconv plot day.fitacf.bz2 p_l --slice bmnum=7 -o 7.png one beam`;

function toRange(text: string): [number, number] {
  const ends = text.split(":");
  if (ends.length !== 2) throw new InvalidArgumentError("Expected LOW:HIGH, such as 0:50.");
  return [toNumber(ends[0]), toNumber(ends[1])];
}

function toSize(text: string): [number, number] {
  const [width, height] = /^(\d+)[x\u00d7](\d+)$/i.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (![width, height].every((pixels) => pixels >= MIN_PIXELS && pixels <= MAX_PIXELS))
    throw new InvalidArgumentError(`Expected WIDTHxHEIGHT, each from ${MIN_PIXELS} to ${MAX_PIXELS}.`);
  return [width, height];
}

export function definePlot(program: Command, signal: AbortSignal): void {
  whenUsed(
    program
      .command("plot")
      .description("draw a variable as a PNG picture")
      .argument("<file>", INPUT)
      .argument("[path]", "a variable, column or table (default: the obvious one)"),
    (command) => {
      command
        .requiredOption(
          "-o, --output <file>",
          'the picture to write: .png, .svg, or "-" for PNG on standard output',
        )
        .option(
          "--slice <dim=start:stop[:step]>",
          "show part of a dimension, or with DIM=INDEX one level; may be repeated",
          addSlice,
        )
        .option("--range <low:high>", "the values at the ends of the colour bar or the y axis", toRange)
        .option("--colormap <name>", "viridis, magma, cividis, gray or diverging")
        .option("--size <widthxheight>", "in pixels (default: up to 1800x1280, cut to what is shown)", toSize)
        .option("--dark", "light on a dark background")
        .option("--force", "replace the output if it exists")
        .addHelpText("after", EXAMPLES)
        .action(async (file: string, path: string | undefined, flags: PlotFlags) =>
          (await import("./plot.ts")).runPlot(file, path, flags, signal),
        );
      addInputFlags(command);
    },
  );
}

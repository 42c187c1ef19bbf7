import { type ConvertOptions, UsageError } from "@sciconv/convert";
import { encodeUtf8, inputsOf, notFound, withOutput } from "@sciconv/model/internal";
import { COLOUR_MAPS, type PlotOptions, plot } from "@sciconv/plot";
import { type InputFlags, openInput } from "../../open-input.ts";
import { refuseSameFiles } from "../../same-file.ts";
import { outputNamed, STANDARD_STREAM } from "../../standard-streams.ts";
import { sayEntry } from "../../terminal.ts";

export interface PlotFlags
  extends InputFlags,
    Pick<ConvertOptions, "slice" | "force">,
    Pick<PlotOptions, "range"> {
  readonly output: string;
  readonly colormap?: string;
  readonly size?: readonly [width: number, height: number];
  readonly dark?: boolean;
}

/** Sharp on a projector, and on a dense screen. */
const USUAL_ZOOM = 2;
/** A larger picture is this one magnified, so that its letters stay in proportion. */
const [LAYOUT_WIDTH, LAYOUT_HEIGHT] = [900, 600];

function colourMapNamed(name: string | undefined): PlotOptions["colourMap"] {
  const found = COLOUR_MAPS.find((map) => map === name?.toLowerCase().replace("grey", "gray"));
  if (name !== undefined && !found) throw notFound("colour map", name, COLOUR_MAPS);
  return found;
}

export async function runPlot(
  file: string,
  path: string | undefined,
  flags: PlotFlags,
  signal: AbortSignal,
): Promise<void> {
  const { output, slice, range, size, force } = flags;
  const isSvg = /\.svg$/i.test(output);
  if (!isSvg && !/\.png$/i.test(output) && output !== STANDARD_STREAM)
    throw new UsageError("the picture's name must end in .png or .svg", { file: output });
  refuseSameFiles(file, output, undefined);
  const zoom = !size
    ? USUAL_ZOOM
    : isSvg
      ? 1
      : Math.max(1, Math.min(size[0] / LAYOUT_WIDTH, size[1] / LAYOUT_HEIGHT));
  const [width, height] = size?.map((pixels) => pixels / zoom) ?? [];
  const [colourMap, theme] = [colourMapNamed(flags.colormap), flags.dark ? "dark" : "light"] as const;
  const target = outputNamed(output);
  const dataset = await openInput(file, flags, signal);
  try {
    await withOutput(target, { force, signal, inputs: inputsOf(dataset) }, async (sink) => {
      const { svg } = await plot(dataset, { path, slice, range, colourMap, theme, width, height, signal });
      await sink.write(
        0,
        isSvg ? encodeUtf8(svg) : await (await import("@sciconv/plot/png")).toPng(svg, zoom),
      );
    });
  } finally {
    await dataset.close();
  }
  for (const warning of dataset.warnings) sayEntry("warning", warning);
}

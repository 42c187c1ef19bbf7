// What the values stand for, where that changes how they are drawn.
import { packingOf, type Span, scalarsOf, type Variable } from "@sciconv/model/internal";
import type { Picture, Tick } from "../figure.ts";
import { only, readFloats } from "../numbers.ts";
import { namedBy, said } from "../sites.ts";

const SPEED = /^[ck]?m(eters?|etres?)?(\/s(ec)?|[ _]per[ _]second|[ .]?s(\*\*|\^)?-1)$/i;
const MAX_CLASSES = 24;

export function meaningOf(variable: Variable): Picture["meaning"] {
  if (said(variable, "mdv_encoding") === "rgba32") return "colour";
  return SPEED.test(said(variable, "units")) ? "velocity" : undefined;
}

/** The names of an enum's values, or of CF's flags if they are no bit masks. */
export function classesOf(variable: Variable): Tick[] | undefined {
  const { type, attributes } = variable;
  const [names, values] =
    type.kind === "enum"
      ? [[...type.labels.keys()], [...type.labels.values()]]
      : [namedBy(variable, "flag_meanings"), Array.from(scalarsOf(attributes.get("flag_values")))];
  if (attributes.has("flag_masks") || packingOf(attributes).isPacked) return undefined;
  if (names.length !== values.length || names.length < 2 || names.length > MAX_CLASSES) return undefined;
  return names
    .map((name, at) => ({ at: Number(values[at]), text: name.replaceAll("_", " ") }))
    .sort((a, b) => a.at - b.at);
}

/** The dimension of red, green and blue, in an image of HDF5's convention. */
export function colourAxisOf(variable: Variable): number | undefined {
  const { type, shape } = variable;
  const isTrueColour = said(variable, "IMAGE_SUBCLASS") === "IMAGE_TRUECOLOR" && type.kind === "uint8";
  const axis = said(variable, "INTERLACE_MODE") === "INTERLACE_PLANE" ? 0 : 2;
  return isTrueColour && shape.length === 3 && shape[axis] === 3 ? axis : undefined;
}

/** As 0xRRGGBBAA. */
export async function readColours(
  variable: Variable,
  spans: readonly Span[],
  axis: number,
  signal: AbortSignal | undefined,
): Promise<Float64Array> {
  const read = (part: number): Promise<Float64Array> =>
    readFloats(variable, spans.with(axis, only(part)), signal);
  const [red, green, blue] = [await read(0), await read(1), await read(2)];
  return red.map((_, at) => 256 * (256 * (256 * red[at] + green[at]) + blue[at]) + 255);
}

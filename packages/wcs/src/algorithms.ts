// From intermediate to world coordinates: which algorithm each axis has, and which axes share one.
import { UnsupportedError } from "@sciconv/model/internal";
import type { AxisType } from "./axis-type.ts";
import { celestialStage } from "./celestial/celestial.ts";
import type { Keywords } from "./keywords/keywords.ts";
import { type LookupTable, readCell } from "./lookup.ts";
import { isSpectralAlgorithm, spectralStage } from "./spectral/spectral.ts";
import { type Pair, type Stage, singleStage } from "./stage.ts";
import { type TabularAxis, tabularStage } from "./tabular.ts";

export interface Description {
  readonly keywords: Keywords;
  readonly types: readonly AxisType[];
  /** The projected longitude and latitude. */
  readonly sky: Pair | undefined;
  readonly sip: boolean;
  readonly runsOn: boolean;
  readonly tables: readonly LookupTable[];
  readonly signal: AbortSignal | undefined;
}

/** The axes that are worked out together with this one, in the order that their stage takes them. */
export function partnersOf({ keywords, types, sky }: Description, axis: number): readonly number[] {
  if (sky?.includes(axis)) return sky;
  if (types[axis].algorithm !== "TAB") return [axis];
  const array = (i: number): string =>
    [
      keywords.text(`PS${i + 1}_0`),
      keywords.text(`PS${i + 1}_1`),
      keywords.number(`PV${i + 1}_1`) ?? 1,
      keywords.number(`PV${i + 1}_2`) ?? 1,
    ].join("\0");
  const place = (i: number): number => keywords.number(`PV${i + 1}_3`) ?? 1;
  const axes = [...types.keys()]
    .filter((i) => types[i].algorithm === "TAB" && array(i) === array(axis))
    .sort((a, b) => place(a) - place(b));
  if (axes.some((i, at) => place(i) !== at + 1))
    throw new UnsupportedError("the axes that share a -TAB array do not number its dimensions in PVi_3");
  return axes;
}

async function readTabular(
  { keywords, tables, signal }: Description,
  axes: readonly number[],
): Promise<Stage> {
  const parts: TabularAxis[] = [];
  for (const axis of axes) {
    const index = keywords.text(`PS${axis + 1}_2`)
      ? await readCell(keywords, axis, 2, tables, signal)
      : undefined;
    parts.push({ reference: keywords.number(`CRVAL${axis + 1}`) ?? 0, index: index?.values });
  }
  return tabularStage(await readCell(keywords, axes[0], 1, tables, signal), parts);
}

/** What other conventions put in place of the standard's algorithms, or on top of them. */
function checkConventions({ keywords, types, sky }: Description, axis: number): void {
  const { quantity, suffix } = types[axis];
  const refuse = (what: string): never => {
    throw new UnsupportedError(`${what} is not supported`);
  };
  if (suffix && !(suffix === "SIP" && sky?.includes(axis))) refuse(`the distortion ${suffix}`);
  if (keywords.has(`CQDIS${axis + 1}`))
    refuse(`the distortion CQDIS${axis + 1} = '${keywords.text(`CQDIS${axis + 1}`)}'`);
  if (axis < 2 && keywords.has("PLTRAH") && keywords.has("AMDX1")) refuse("a DSS plate solution");
  if (quantity === "MULTISPE") refuse("IRAF's MULTISPEC");
  if (axis === 0 && keywords.number("DC-FLAG") === 1) refuse("IRAF's logarithmic dispersion, DC-FLAG = 1,");
  if (keywords.has(`PV${axis + 1}_X`)) refuse("an array of parameters");
}

export async function stageFor(
  description: Description,
  axes: readonly number[],
): Promise<Stage & { readonly separable?: boolean }> {
  for (const axis of axes) checkConventions(description, axis);
  const { keywords, types, sky } = description;
  const [axis] = axes;
  const { kind, quantity, algorithm } = types[axis];
  if (sky?.includes(axis)) return celestialStage(keywords, sky, algorithm, description);
  if (algorithm === "TAB") return readTabular(description, axes);
  if (kind === "spectral" && isSpectralAlgorithm(algorithm))
    return spectralStage(keywords, axis, types[axis]);
  const reference = keywords.number(`CRVAL${axis + 1}`) ?? 0;
  if (algorithm === "")
    return singleStage(
      (offset) => reference + offset,
      (value) => value - reference,
    );
  if (kind === "longitude" || kind === "latitude")
    throw new UnsupportedError(`${quantity} has no matching celestial axis with the projection ${algorithm}`);
  if (algorithm !== "LOG")
    throw new UnsupportedError(`the algorithm ${algorithm} is not supported for ${quantity}`);
  if (reference === 0) throw new UnsupportedError(`-LOG needs a CRVAL${axis + 1} other than 0`);
  return singleStage(
    (offset) => reference * Math.exp(offset / reference),
    (value) => reference * Math.log(value / reference),
  );
}

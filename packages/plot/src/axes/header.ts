// The world coordinates that FITS keywords give an array, in whichever format it now is.
import { SciconvError, type Span } from "@sciconv/model/internal";
import { readWcs, type Wcs } from "@sciconv/wcs";
import { only, readFloats } from "../numbers.ts";
import { neighbour, runsAlong, type Site, said } from "../sites.ts";

export interface World {
  readonly wcs: Wcs;
  /** The pixel axis of one of the variable's dimensions. */
  pixelAxis(axis: number): number;
  /** Whether only one step of a pixel axis is shown. */
  isFixed(pixelAxis: number): boolean;
  /** The world coordinates of indexes along some dimensions, at the start of the span of all others. */
  along(indexes: ReadonlyMap<number, ArrayLike<number>>): Float64Array[];
}

/** Converted files number the pixels. Any other coordinate, or numbers that were cut, outdate the keywords. */
async function keywordsHold(site: Site, signal: AbortSignal | undefined): Promise<boolean> {
  for (const dimension of site.variable.dimensions) {
    const numbers = neighbour(site, (it) => it.name === dimension.name && runsAlong(it, dimension));
    if (!numbers || !said(numbers, "long_name").startsWith("pixel number")) continue;
    for (const index of [0, dimension.size - 1])
      if ((await readFloats(numbers, [only(index)], signal))[0] !== index + 1) return false;
  }
  return true;
}

/** The function takes the part of the array that is shown. */
export async function worldOf(
  site: Site,
  signal?: AbortSignal,
): Promise<((spans: readonly Span[]) => World) | undefined> {
  const { variable, table, groups } = site;
  const [group] = groups;
  if (table || !(await keywordsHold(site, signal))) return undefined;
  // The primary HDU's keywords are the file's own attributes.
  const isPrimary = ["PRIMARY", said(group, "EXTNAME")].includes(variable.name);
  const header = isPrimary ? new Map([...group.attributes, ...variable.attributes]) : variable.attributes;
  const wcs = await readWcs(header, { tables: group.tables, signal }).catch((error: unknown) => {
    if (error instanceof SciconvError && error.code === "unsupported") return undefined;
    throw error;
  });
  if (!wcs) return undefined;
  const pixelAxis = (axis: number): number => variable.shape.length - 1 - axis;
  return (spans) => ({
    wcs,
    pixelAxis,
    isFixed: (at) => (spans[pixelAxis(at)]?.count ?? 1) === 1,
    along: (indexes) =>
      wcs.toWorld(wcs.axes.map((_, at) => indexes.get(pixelAxis(at)) ?? spans[pixelAxis(at)]?.start ?? 0)),
  });
}

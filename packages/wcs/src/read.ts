import { type Table, UsageError } from "@sciconv/model/internal";
import { imageKeywords, listKeywords, vectorKeywords } from "./keywords/forms.ts";
import { Keywords, type WcsHeader } from "./keywords/keywords.ts";
import { buildTransform } from "./transform.ts";
import type { Wcs, WcsOptions } from "./wcs.ts";

/** Which of a header's descriptions `readWcs` reads. Default: the primary one of an image. */
export interface ReadWcsOptions {
  /** The letter of an alternative description, A to Z. */
  readonly alternate?: string;
  /** In a table's header: the column whose cells are arrays, by name or by number from 1. */
  readonly column?: string | number;
  /** In a table's header: the columns of a pixel list, one for each axis. */
  readonly pixelList?: readonly (string | number)[];
  /** The file's tables, in which -TAB axes find their values. */
  readonly tables?: readonly Table[];
  readonly signal?: AbortSignal;
}

const OPTIONS = ["alternate", "column", "pixelList", "tables", "signal"];

function columnNumber(header: Keywords, column: string | number): number {
  if (typeof column === "number") return column;
  const found = header
    .matching(/^TTYPE(\d+)$/)
    .find(([keyword]) => header.rawText(keyword)?.trim().toUpperCase() === column.toUpperCase());
  if (!found)
    throw new UsageError(`no TTYPEn is ${JSON.stringify(column)}`, { hint: "Pass the HDU's cards." });
  return Number(found[1]);
}

function described(
  header: Keywords,
  { alternate = "", column, pixelList }: ReadWcsOptions,
): [Keywords, number] {
  if (!/^[A-Z]?$/.test(alternate)) throw new UsageError("alternate must be a letter from A to Z");
  if (pixelList && column !== undefined) throw new UsageError("give column or pixelList, not both");
  if (column !== undefined) return [vectorKeywords(header, columnNumber(header, column), alternate), 0];
  const numbers = pixelList?.map((it) => columnNumber(header, it));
  if (numbers) return [listKeywords(header, numbers, alternate), 0];
  const keywords = imageKeywords(header, alternate);
  const rank = keywords.has("WCSAXES") ? 0 : (header.number("ZNAXIS") ?? header.number("NAXIS"));
  return [keywords, rank ?? 0];
}

function columnsOf(given: readonly (ArrayLike<number> | number)[], count: number): Float64Array[] {
  if (given.length !== count)
    throw new UsageError(`there are ${count} axes, but coordinates for ${given.length}`);
  const [length = 1, ...others] = given.flatMap((it) => (typeof it === "number" ? [] : it.length));
  if (others.some((other) => other !== length)) throw new UsageError("the arrays differ in length");
  return given.map((it) =>
    typeof it === "number" ? new Float64Array(length).fill(it) : new Float64Array(it),
  );
}

function shift(columns: Float64Array[], { origin = 0 }: WcsOptions, sign: number): Float64Array[] {
  if (origin !== 0 && origin !== 1) throw new UsageError("origin must be 0 or 1");
  for (const column of origin ? columns : []) for (let at = 0; at < column.length; at++) column[at] += sign;
  return columns;
}

/** One of a header's descriptions of its coordinates; undefined if it has no such description. */
export async function readWcs(header: WcsHeader, options: ReadWcsOptions = {}): Promise<Wcs | undefined> {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown)
    throw new UsageError(`there is no option ${unknown}`, { hint: `Choose from: ${OPTIONS.join(", ")}` });
  const [keywords, least] = described(Keywords.of(header), options);
  if (keywords.matching(/^(C(TYPE|RVAL|RPIX|DELT)|PC|CD|AMDX)\d/).length === 0) return undefined;
  const { axes, doubts, toWorld, toPixel } = await buildTransform(
    keywords,
    least,
    options.tables ?? [],
    options.signal,
  );
  return {
    axes: axes.map(({ ctype, kind, units, pixelAxes, unsupported }) => ({
      type: ctype,
      kind,
      units,
      pixelAxes,
      unsupported,
    })),
    warnings: [...new Set(axes.flatMap(({ unsupported }) => unsupported ?? [])), ...doubts],
    toWorld(pixels, how = {}) {
      const columns = shift(columnsOf(pixels, axes.length), how, -1);
      toWorld(columns);
      return columns;
    },
    toPixel(world, how = {}) {
      const columns = columnsOf(world, axes.length);
      toPixel(columns);
      return shift(columns, how, 1);
    },
  };
}

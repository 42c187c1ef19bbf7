// One description, as the stages that lead from pixel to world coordinates. An axis that fails leaves the others whole.
import { UnsupportedError } from "@sciconv/model/internal";
import { type Description, partnersOf, stageFor } from "./algorithms.ts";
import { type AxisType, axisTypeOf, celestialPairs } from "./axis-type.ts";
import { sipStage } from "./distortion/sip.ts";
import { skyDoubts, spectralDoubts } from "./doubts.ts";
import type { Keywords } from "./keywords/keywords.ts";
import { linearStage, matrixRow } from "./linear.ts";
import type { LookupTable } from "./lookup.ts";
import { SPECTRAL_TYPES } from "./spectral/types.ts";
import { type Columns, type Stage, singleStage } from "./stage.ts";

const MAX_AXES = 99;

export interface WorldAxis extends AxisType {
  readonly ctype: string;
  /** Of the values, in FITS spelling. */
  readonly units: string;
  /** It is one of a projection's two axes. */
  readonly projected: boolean;
  /** The pixel axes that it depends on, from 0. */
  readonly pixelAxes: readonly number[];
  /** Why it has no coordinates. */
  readonly unsupported: string | undefined;
}

/** Both maps work in place on a column for each axis, with pixels counted from 0. `only` spares unrelated axes. */
export interface Transform {
  readonly keywords: Keywords;
  readonly axes: readonly WorldAxis[];
  /** Doubts about axes that do have coordinates. */
  readonly doubts: readonly string[];
  toWorld(columns: Columns, only?: number): void;
  toPixel(columns: Columns, only?: number): void;
}

/** Axes that are tied together, by the matrix, a distortion or an algorithm. */
interface Block {
  readonly axes: readonly number[];
  readonly stages: (readonly [Stage, readonly number[]])[];
  /** By world axis, where they are fewer than the block's. */
  readonly pixelAxes: Map<number, number[]>;
  unsupported?: string;
}

function reasonOf(error: unknown): string {
  if (error instanceof UnsupportedError) return error.reason;
  throw error;
}

function attempt<T>(read: () => T, otherwise: T): T {
  try {
    return read();
  } catch (error) {
    reasonOf(error);
    return otherwise;
  }
}

/** Some writers give WCSAXES and then describe more axes. */
function countAxes(keywords: Keywords, least: number): number {
  const indexes = keywords
    .matching(/^(?:C(?:TYPE|RVAL|RPIX|DELT)|P[VS])(\d+)|^(?:PC|CD)(\d+)_(\d+)$/)
    .flatMap((match) => match.slice(1).filter(Boolean).map(Number));
  const stated = Math.floor(attempt(() => keywords.number("WCSAXES"), 0) ?? 0);
  return Math.min(
    MAX_AXES,
    indexes.reduce((most, index) => Math.max(most, index), Math.max(stated, least)),
  );
}

/** An element that cannot be read may well tie two axes. */
function tiesOf(description: Description): (readonly number[])[] {
  const { keywords, types, sip } = description;
  const elements = keywords
    .matching(/^(?:PC|CD)(\d+)_(\d+)$/)
    .filter(([keyword, , j]) => Number(j) > 0 && attempt(() => keywords.number(keyword) !== 0, true));
  return [
    ...elements.map(([, i, j]) => [Number(i) - 1, Number(j) - 1]),
    ...types.map((_, axis) => attempt(() => partnersOf(description, axis), [axis])),
    ...(sip ? [[0, 1]] : []),
  ];
}

function blocksOf(description: Description): Block[] {
  let groups = description.types.map((_, axis) => [axis]);
  for (const tie of tiesOf(description)) {
    const tied = groups.filter((group) => group.some((axis) => tie.includes(axis)));
    groups = [...groups.filter((group) => !tied.includes(group)), tied.flat().sort((a, b) => a - b)];
  }
  return groups.map((axes) => ({ axes, stages: [], pixelAxes: new Map() }));
}

function pixelStage(keywords: Keywords, axis: number): Stage {
  const table = [`CPDIS${axis + 1}`, `D2IMDIS${axis + 1}`].find((keyword) => keywords.has(keyword));
  if (table)
    throw new UnsupportedError(`the distortion ${table} = '${keywords.text(table)}' is not supported`);
  if (keywords.number("AXISCORR") === axis + 1)
    throw new UnsupportedError("the distortion table of AXISCORR is not supported");
  const reference = (keywords.number(`CRPIX${axis + 1}`) ?? 0) - 1;
  return singleStage(
    (pixel) => pixel - reference,
    (offset) => offset + reference,
  );
}

async function fill({ axes, stages, pixelAxes }: Block, description: Description): Promise<void> {
  const { keywords, types, sky, sip } = description;
  for (const axis of axes) {
    keywords.text(`CTYPE${axis + 1}`);
    keywords.text(`CUNIT${axis + 1}`);
    stages.push([pixelStage(keywords, axis), [axis]]);
  }
  const distorted = sip && axes.includes(0);
  if (distorted) stages.push([sipStage(keywords), [0, 1]]);
  const rows = new Map(axes.map((i) => [i, matrixRow(keywords, types.length, i, sky)]));
  stages.push([linearStage([...rows.values()].map((row) => axes.map((j) => row[j]))), axes]);
  const feeds = (j: number, i: number): boolean =>
    (distorted && j < 2 ? [0, 1] : [j]).some((column) => rows.get(i)?.[column] !== 0);
  for (const axis of axes) {
    if (pixelAxes.has(axis)) continue;
    const partners = partnersOf(description, axis);
    const stage = await stageFor(description, partners);
    stages.push([stage, partners]);
    for (const own of partners) {
      const inputs = stage.separable ? [own] : partners;
      pixelAxes.set(
        own,
        axes.filter((j) => inputs.some((i) => feeds(j, i))),
      );
    }
  }
}

/**
 * `keywords` are in the form of an image's primary description, and there are at least `least` axes.
 * With `runsOn`, the longitudes of an upright cylindrical map go on beyond the edge that the standard gives it.
 */
export async function buildTransform(
  keywords: Keywords,
  least: number,
  tables: readonly LookupTable[],
  signal?: AbortSignal,
  runsOn = false,
): Promise<Transform> {
  const text = (keyword: string): string => attempt(() => keywords.text(keyword), "");
  const ctypes = Array.from({ length: countAxes(keywords, least) }, (_, axis) => text(`CTYPE${axis + 1}`));
  const types = ctypes.map((ctype) =>
    axisTypeOf(
      ctype,
      attempt(() => keywords.number("VELREF"), 0),
    ),
  );
  const [sky] = celestialPairs(types);
  // Many writers add -SIP whether or not they have coefficients.
  const sip = types.length > 1 && sky !== undefined && (keywords.has("A_ORDER") || keywords.has("B_ORDER"));
  const description = { keywords, types, sky, sip, runsOn, tables, signal };
  const blocks = blocksOf(description);
  for (const block of blocks)
    block.unsupported = await fill(block, description).then(() => undefined, reasonOf);

  const axes = types.map((type, axis): WorldAxis => {
    const block = blocks.find((it) => it.axes.includes(axis)) as Block;
    const projected = sky?.includes(axis) ?? false;
    const isAngle = type.kind === "longitude" || type.kind === "latitude";
    const implied = isAngle ? "deg" : type.kind === "spectral" ? SPECTRAL_TYPES[type.quantity].units : "";
    return {
      ...type,
      ctype: ctypes[axis],
      units: (!projected && text(`CUNIT${axis + 1}`)) || implied,
      projected,
      pixelAxes: block.pixelAxes.get(axis) ?? block.axes,
      unsupported: block.unsupported,
    };
  });
  const run =
    (way: keyof Stage) =>
    (columns: Columns, only?: number): void => {
      for (const { axes: own, stages, unsupported } of blocks) {
        if (only !== undefined && !own.includes(only)) continue;
        if (unsupported) for (const axis of own) columns[axis].fill(Number.NaN);
        else
          for (const [stage, on] of way === "forward" ? stages : stages.toReversed())
            stage[way](on.map((axis) => columns[axis]));
      }
    };
  return {
    keywords,
    axes,
    doubts: [
      ...(sky && !axes[sky[0]].unsupported ? skyDoubts(description, sky) : []),
      ...axes.flatMap(({ kind, unsupported }, axis) =>
        kind === "spectral" && !unsupported ? spectralDoubts(description, axis) : [],
      ),
    ],
    toWorld: run("forward"),
    toPixel: run("backward"),
  };
}

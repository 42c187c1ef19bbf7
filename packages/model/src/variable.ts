import type { Attributes } from "./attribute.ts";
import { shapeOf, weightOf } from "./blocks/array-data.ts";
import { BATCH_BYTES, Batch } from "./blocks/batch.ts";
import { asFixed, type BlockReader, NATIVE_ORDER, packInto } from "./blocks/block.ts";
import type { Region, Tile } from "./blocks/region.ts";
import { overlap } from "./blocks/scan.ts";
import { stepsIn } from "./blocks/steps.ts";
import { concatBlocks } from "./blocks/take.ts";
import type { Dimension } from "./dimension.ts";
import { listBytes } from "./limits/expansion.ts";
import { guardOf } from "./limits/guard.ts";
import type { Origin } from "./origin.ts";
import { rejectUnknownOptions, resolveSelection, type Selection } from "./selection.ts";
import type { Storage } from "./storage.ts";
import { Shelf } from "./tiles/shelf.ts";
import { type DataType, itemSize, product, wordKind } from "./types.ts";
import { allocateResult, concatValues, SLICE_HINT, valuesOf, valuesOver } from "./values/from-blocks.ts";
import type { Scalar } from "./values/numbers.ts";
import type { Values } from "./values/values.ts";

export interface VariableParts {
  readonly name: string;
  readonly type: DataType;
  /** In C order: the last varies fastest. */
  readonly dimensions: readonly Dimension[];
  readonly attributes: Attributes;
  /** The value that the format itself treats as missing when there is no `_FillValue`. */
  readonly defaultFill?: Scalar;
  /** The byte-block path. Not a stable interface. */
  readonly reader: BlockReader;
  /** How its file stored it, for a writer of the same format. Not a stable interface. */
  readonly origin?: Origin;
  readonly storage?: Storage;
}

/** Which part of a variable `read` returns. Default: all of it. */
export interface ReadOptions extends Selection {
  readonly signal?: AbortSignal;
}

/** An array with named dimensions, read on request. */
export interface Variable extends VariableParts {
  /** The size of each dimension, slowest first. */
  readonly shape: readonly number[];
  /** Stored values, flat and in C order. `decode` turns them into physical ones. */
  read(options?: ReadOptions): Promise<Values>;
}

function checkRead({ name, reader }: VariableParts, bytes: number): void {
  const guard = guardOf(reader);
  if (bytes <= guard.limit("read")) return;
  const where = { place: `variable ${name}` };
  throw guard.refusal("read", `${bytes} bytes are too many for one array`, where, bytes, SLICE_HINT);
}

export function createVariable(parts: VariableParts): Variable {
  return {
    ...parts,
    shape: shapeOf(parts),
    async read(options = {}) {
      const place = `variable ${parts.name}`;
      rejectUnknownOptions(options, ["start", "count", "step", "signal"], place);
      const region = resolveSelection(parts.dimensions, options, place);
      const size = itemSize(parts.type);
      return size === undefined
        ? readInParts(parts, region, options.signal)
        : readFixed(parts, size, region, options.signal);
    },
  };
}

function tilesFor(variable: VariableParts, region: Region): Generator<Tile> {
  const { type, reader } = variable;
  const cell = Math.max(1, product(region.count.slice(1)));
  const rows = Math.max(1, Math.floor(BATCH_BYTES / (reader.rowBytes || 1)));
  // A scattered element also costs an offset or two while it is being fetched.
  const scattered = region.step.some((step) => step > 1) ? 16 : 1;
  return stepsIn(variable, region, Math.min(BATCH_BYTES / Math.max(scattered, weightOf(type)), rows * cell));
}

async function readFixed(
  variable: VariableParts,
  size: number,
  region: Region,
  signal?: AbortSignal,
): Promise<Values> {
  const { type, reader } = variable;
  const count = product(region.count);
  const shelf = count * size > BATCH_BYTES ? new Shelf(count * size) : undefined;
  if (shelf) {
    // A damaged header can claim any size: see that the last element exists before allocating.
    const last = region.start.map((start, axis) => start + (region.count[axis] - 1) * region.step[axis]);
    await reader.read(
      { start: last, count: last.map(() => 1), step: region.step },
      new Batch(signal, shelf, region),
    );
  }
  checkRead(variable, count * size);
  const bytes = allocateResult(count * size);
  const fill = async (tile: Tile, batch: Batch): Promise<void> => {
    const block = asFixed(await reader.read(tile.region, batch.narrowed(region)));
    packInto(bytes.subarray(tile.first * size), block, NATIVE_ORDER, wordKind(type));
  };
  if (size > 0) await overlap(tilesFor(variable, region), fill, signal, { shelf });
  return valuesOver(type, bytes, count);
}

async function readInParts(variable: VariableParts, region: Region, signal?: AbortSignal): Promise<Values> {
  const { type, reader } = variable;
  const parts: Values[] = [];
  let bytes = product(region.count) * weightOf(type);
  checkRead(variable, bytes);
  const add = async (tile: Tile, batch: Batch): Promise<void> => {
    const block = await reader.read(tile.region, batch.narrowed(region));
    bytes += listBytes(type, block);
    checkRead(variable, bytes);
    parts.push(await valuesOf(type, block, product(tile.region.count), batch));
  };
  await overlap(tilesFor(variable, region), add, signal, { inFlight: 1 });
  if (parts.length > 0) return concatValues(parts);
  const batch = new Batch(signal);
  return valuesOf(type, concatBlocks(type, [], batch), 0, batch);
}

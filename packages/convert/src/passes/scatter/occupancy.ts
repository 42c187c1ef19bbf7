// Which cells of the grids hold entries, after whatever edits they have had.
import {
  type Batch,
  type Block,
  missingMarkers,
  type NumericArray,
  numbersOf,
  numbersOver,
  product,
  scanRows,
  shapeOf,
  wordKind,
} from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";
import { isFillOf, maskedFloats } from "../lists/columns.ts";
import type { Grids } from "./find-grids.ts";

/** What a cell holds. A NaN that is not the fill value is data, but does not make an entry by itself. */
const FILL = 0;
const NAN = 1;
const VALUE = 2;

/** The usual grid gets a loop that sees one kind of array. */
function markFloats(contents: Uint8Array, values: Float32Array, fill: number): void {
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    contents[cell] = value === fill ? FILL : Number.isNaN(value) ? NAN : VALUE;
  }
}

export function contentsOf(grid: Field, block: Block, batch: Batch): Uint8Array {
  const values: NumericArray = numbersOf(block, wordKind(grid.type), batch);
  const cellItems = product(shapeOf(grid).slice(2));
  const isFill = isFillOf(grid);
  const contents = batch.allocate(values.length / cellItems);
  const [fill, ...others] = missingMarkers(grid.attributes, wordKind(grid.type));
  if (values instanceof Float32Array && cellItems === 1 && others.length === 0 && !Number.isNaN(fill)) {
    markFloats(contents, values, Number(fill));
    return contents;
  }
  for (let cell = 0; cell < contents.length; cell++) {
    let content = FILL;
    for (let at = cell * cellItems; at < (cell + 1) * cellItems && content !== VALUE; at++)
      if (!isFill(values[at])) content = Number.isNaN(values[at]) ? NAN : VALUE;
    contents[cell] = content;
  }
  return contents;
}

/** The cells in which some grid has a value. */
export function entriesOf(contents: readonly Uint8Array[], cells: number, batch: Batch): Int32Array {
  const any = batch.allocate(cells).fill(0);
  for (const content of contents) for (let cell = 0; cell < cells; cell++) any[cell] |= content[cell];
  const entries = numbersOver("int32", batch.allocate(4 * cells)) as Int32Array;
  let count = 0;
  for (let cell = 0; cell < cells; cell++) if (any[cell] & VALUE) entries[count++] = cell;
  return entries.subarray(0, count);
}

export interface Occupancy {
  /** The number of entries in each row. */
  readonly entries: Uint32Array;
  /** For grids whose rows do not all have those, how many they have. */
  readonly lengths: ReadonlyMap<Field, Uint16Array>;
  /** The grids that together say where the entries are: the index, and any with values that it does not list. */
  readonly witnesses: Set<Field>;
  /** Grids that have no value for some entry. */
  readonly incomplete: Set<Field>;
}

export async function surveyGrids(grids: Grids, signal: AbortSignal | undefined): Promise<Occupancy> {
  const { index, positions } = grids;
  const dense = grids.dense.map(({ grid }) => grid);
  const extents = grids.dense.flatMap(({ extent }) => extent ?? []);
  const reach = Math.max(...positions) + 1;
  const rows = grids.rows.size;
  const indexed = grids.indexed.map(({ grid }) => grid);
  const optional = grids.indexed.flatMap(({ grid, optional }) => (optional ? grid : []));
  const size = positions.length;
  const lengths = new Map([...optional, ...dense].map((grid) => [grid, new Uint16Array(rows)]));
  const found: Occupancy = {
    entries: new Uint32Array(rows),
    lengths,
    witnesses: new Set(index ? [index] : []),
    incomplete: new Set(),
  };
  const sparse = index ? [index, ...indexed] : indexed;

  const visit = (blocks: ReadonlyMap<Field, Block>, first: number, count: number, batch: Batch): void => {
    const read = (grid: Field): Uint8Array => contentsOf(grid, blocks.get(grid) as Block, batch);
    const contents = sparse.map(read);
    const entries = entriesOf(contents, count * size, batch);
    const counts = found.entries.subarray(first, first + count);
    for (const cell of entries) counts[Math.floor(cell / size)]++;
    for (const [at, grid] of sparse.entries()) {
      if (grid === index) continue;
      const [content, listed, own] = [contents[at], index && contents[0], lengths.get(grid)];
      for (let row = 0, entry = 0; row < count; row++) {
        let held = 0;
        for (const end = entry + counts[row]; entry < end; entry++) {
          if (content[entries[entry]] === FILL) continue;
          held++;
          if (listed?.[entries[entry]] !== VALUE) found.witnesses.add(grid);
        }
        if (own && held > 0) own[first + row] = counts[row];
        if (held < counts[row] && (held > 0 || !own)) found.incomplete.add(grid);
      }
    }
    for (const { grid, extent, optional } of grids.dense) {
      const [content, own] = [read(grid), lengths.get(grid) as Uint16Array];
      const stated = extent && maskedFloats(extent, blocks.get(extent) as Block, batch);
      for (let row = 0; row < count; row++) {
        let held = 0;
        for (let cell = 0; cell < size; cell++) {
          if (content[row * size + cell] === FILL) continue;
          held++;
          own[first + row] = Math.max(own[first + row], positions[cell] + 1);
        }
        if (stated && stated[row] > own[first + row] && (held > 0 || !optional))
          own[first + row] = Math.min(stated[row], reach);
        if (held < own[first + row]) found.incomplete.add(grid);
      }
    }
  };
  // Looking takes far longer than reading, so more batches in flight would only cost memory.
  await scanRows([...sparse, ...dense, ...extents], rows, visit, { signal, ordered: true });
  return found;
}

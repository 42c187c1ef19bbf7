// Which cells of the grids hold entries, after whatever edits they have had.
import {
  type Batch,
  type Block,
  type NumericArray,
  numbersOf,
  product,
  scanRows,
  shapeOf,
  wordKind,
} from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";
import { isFillOf } from "../lists/columns.ts";
import type { Grids } from "./find-grids.ts";

/** What a cell holds. A NaN that is not the fill value is data, but does not make an entry by itself. */
export const [FILL, NAN, VALUE] = [0, 1, 2];

export function contentsOf(grid: Field, block: Block, batch: Batch): Uint8Array {
  const values: NumericArray = numbersOf(block, wordKind(grid.type), batch);
  const cellItems = product(shapeOf(grid).slice(2));
  const isFill = isFillOf(grid);
  const contents = batch.allocate(values.length / cellItems);
  for (let cell = 0; cell < contents.length; cell++) {
    let content = FILL;
    for (let at = cell * cellItems; at < (cell + 1) * cellItems && content !== VALUE; at++)
      if (!isFill(values[at])) content = Number.isNaN(values[at]) ? NAN : VALUE;
    contents[cell] = content;
  }
  return contents;
}

/** 1 for each cell in which some grid has a value. */
export function entriesOf(contents: readonly Uint8Array[], cells: number): Uint8Array {
  const entries = new Uint8Array(cells);
  for (const content of contents)
    for (let cell = 0; cell < cells; cell++) entries[cell] |= content[cell] >> 1;
  return entries;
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
  const { index, dense, positions } = grids;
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
    const entries = entriesOf(contents, count * size);
    for (let cell = 0; cell < entries.length; cell++)
      found.entries[first + Math.floor(cell / size)] += entries[cell];
    for (const [at, grid] of sparse.entries()) {
      if (grid === index) continue;
      const [content, own] = [contents[at], lengths.get(grid)];
      for (let row = 0; row < count; row++) {
        let held = 0;
        for (let cell = row * size; cell < (row + 1) * size; cell++) {
          if (!entries[cell] || content[cell] === FILL) continue;
          held++;
          if (!index || contents[0][cell] !== VALUE) found.witnesses.add(grid);
        }
        if (own && held > 0) own[first + row] = found.entries[first + row];
        if (held < (own ?? found.entries)[first + row]) found.incomplete.add(grid);
      }
    }
    for (const grid of dense) {
      const [content, own] = [read(grid), lengths.get(grid) as Uint16Array];
      for (let row = 0; row < count; row++) {
        let held = 0;
        for (let cell = 0; cell < size; cell++) {
          if (content[row * size + cell] === FILL) continue;
          held++;
          own[first + row] = Math.max(own[first + row], positions[cell] + 1);
        }
        if (held < own[first + row]) found.incomplete.add(grid);
      }
    }
  };
  await scanRows([...sparse, ...dense], rows, visit, { signal });
  return found;
}

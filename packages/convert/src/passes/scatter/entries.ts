// The entries of some rows, in the order of their lists.
import { type Batch, numbersOf, offsetsOf, readRows, settleAll, wordKind } from "@sciconv/model/internal";
import { floatsOf, frozen, isFillOf } from "../lists/columns.ts";
import type { Grids } from "./find-grids.ts";
import { contentsOf, entriesOf, type Occupancy } from "./occupancy.ts";
import type { Listing } from "./places.ts";

interface Entries extends Listing {
  /** The index's items. */
  readonly positions: Float64Array;
}

export type EntryReader = (first: number, count: number, batch: Batch) => Promise<Entries>;

export function entryReader({ index, positions, listed }: Grids, found: Occupancy): EntryReader {
  const witnesses = [...found.witnesses].map(frozen);
  const size = positions.length;
  const isFill = index && isFillOf(index);
  const read: EntryReader = async (first, count, batch) => {
    const blocks = await settleAll(witnesses.map((grid) => readRows(grid, first, count, batch)));
    const contents = witnesses.map((grid, at) => contentsOf(grid, blocks[at], batch));
    const cells = entriesOf(contents, count * size, batch);
    const stated = isFill && numbersOf(blocks[0], wordKind(witnesses[0].type), batch);
    const positionOf = (cell: number): number =>
      stated && !isFill(stated[cell]) && !Number.isNaN(stated[cell])
        ? Number(stated[cell])
        : positions[cell % size];
    const offsets = offsetsOf(found.entries.subarray(first, first + count));
    if (listed) {
      const order = floatsOf(listed, await readRows(listed, first, count, batch), batch);
      const width = listed.dimensions[1].size;
      for (let row = 0; row < count; row++) {
        const ranks = new Map(
          Array.from(order.subarray(row * width, (row + 1) * width), (it, rank) => [it, rank]),
        );
        const rankOf = (cell: number): number => ranks.get(positionOf(cell)) ?? width + cell;
        cells.subarray(offsets[row], offsets[row + 1]).sort((a, b) => rankOf(a) - rankOf(b));
      }
    }
    return { offsets, cells, positions: Float64Array.from(cells, positionOf) };
  };
  return (first, count, batch) => batch.once(found, `${first}+${count}`, () => read(first, count, batch));
}

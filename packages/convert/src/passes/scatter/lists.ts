// Grids, read as lists.
import {
  arrayOf,
  type Batch,
  type Block,
  blockOfNumbers,
  cellWeight,
  encodeNumbers,
  isInteger,
  lazyLists,
  missingMarkers,
  NATIVE_ORDER,
  numbersOver,
  offsetsOf,
  packedCopy,
  product,
  readRows,
  rowReader,
  shapeOf,
  wordKind,
} from "@sciconv/model/internal";
import { type Field, forgetDefaultFill } from "../../draft.ts";
import { floatsOf, frozen, innerShapeReader, isFillOf } from "../lists/columns.ts";
import type { EntryReader } from "./entries.ts";
import { gatherItems, type Listing, placesOf } from "./places.ts";

/** Turns a grid into lists. `items` gives those of some rows, whose lists start at `offsets`. */
function becomeLists(
  variable: Field,
  offsetsAt: (first: number, count: number, batch: Batch) => Float64Array | Promise<Float64Array>,
  items: (first: number, offsets: Float64Array, batch: Batch) => Promise<Block>,
): void {
  const element = variable.type;
  const [rows] = variable.dimensions;
  const rowBytes = cellWeight(variable);
  variable.type = { kind: "ragged", element };
  variable.dimensions = [rows];
  forgetDefaultFill(variable);
  const read = async (first: number, count: number, batch: Batch): Promise<Block> => {
    const offsets = await offsetsAt(first, count, batch);
    return lazyLists(element, offsets, (from, lists, within) =>
      items(first + from, offsets.subarray(from, from + lists + 1), within),
    );
  };
  variable.reader = rowReader(variable.type, [rows.size], read, rowBytes);
}

/** A cell may have been cut down since its shape was noted. */
function clipShapes(shapes: Field, inner: readonly number[]): void {
  const stated = frozen(shapes);
  const kind = wordKind(shapes.type);
  shapes.reader = rowReader(shapes.type, shapeOf(shapes), async (first, count, batch) => {
    const extents = floatsOf(stated, await readRows(stated, first, count, batch), batch);
    const rank = inner.length + 1;
    for (let at = 0; at < extents.length; at += rank) {
      const shape = extents.subarray(at, at + rank);
      if (shape.includes(0)) continue;
      for (const [axis, size] of inner.entries())
        shape[axis + 1] = Math.min(Math.floor(shape[axis + 1]) || size, size);
    }
    return blockOfNumbers(kind, arrayOf(kind, extents));
  });
}

/** If it is `incomplete`, masked floats become NaN, and masked integers keep their `_FillValue`. */
export function gatherGrid(
  variable: Field,
  lengths: Uint16Array | Uint32Array,
  listingAt: (first: number, count: number, batch: Batch) => Listing | Promise<Listing>,
  shapes: Field | undefined,
  incomplete: boolean,
): void {
  const grid = frozen(variable);
  const kind = wordKind(grid.type);
  const inner = shapeOf(grid).slice(2);
  const [marker = 0] = missingMarkers(grid.attributes, kind);
  const filler = encodeNumbers(kind, [isInteger(kind) ? marker : Number.NaN], NATIVE_ORDER);
  if (shapes) clipShapes(shapes, inner);
  const statedAt = innerShapeReader(shapes);
  const innerAt: typeof statedAt = async (first, count, batch) => {
    const stated = await statedAt(first, count, batch);
    return (row) => stated(row).map((extent, axis) => (extent > 0 ? extent : inner[axis]));
  };
  const isFill = isFillOf(grid);
  becomeLists(
    variable,
    async (first, count, batch) => {
      const own = lengths.subarray(first, first + count);
      if (!shapes) return offsetsOf(own);
      const shapeAt = await innerAt(first, count, batch);
      return offsetsOf(Float64Array.from(own, (length, row) => length * product(shapeAt(row))));
    },
    async (first, offsets, batch) => {
      const count = offsets.length - 1;
      const places = placesOf(
        await listingAt(first, count, batch),
        offsets,
        inner,
        await innerAt(first, count, batch),
      );
      const cells = packedCopy(await readRows(grid, first, count, batch), batch, NATIVE_ORDER, kind);
      const values = numbersOver(kind, gatherItems(cells, places, filler, batch));
      if (!isInteger(kind) && (incomplete || shapes))
        for (let at = 0; at < values.length; at++) if (isFill(values[at])) values[at] = Number.NaN;
      return blockOfNumbers(kind, values);
    },
  );
  if (!incomplete || !isInteger(kind)) variable.attributes.delete("_FillValue");
}

export function gatherIndex(variable: Field, lengths: Uint32Array, entriesAt: EntryReader): void {
  const kind = wordKind(variable.type);
  becomeLists(
    variable,
    (first, count) => offsetsOf(lengths.subarray(first, first + count)),
    async (first, offsets, batch) =>
      blockOfNumbers(kind, arrayOf(kind, (await entriesAt(first, offsets.length - 1, batch)).positions)),
  );
  variable.attributes.delete("_FillValue");
}

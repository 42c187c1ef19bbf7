// Puts the fields of some records together.
import { type Batch, copyRange, type NumericArray, viewOf } from "@sciconv/model/internal";
import { checkRecordSize, HEADER_BYTES, putHeader } from "../wire/header.ts";
import type { WireCells } from "./cells.ts";

/** The fields in the order that one record has them. */
type Arrange = (record: number, fields: readonly WireCells[]) => readonly WireCells[];

export function assemble(
  fields: readonly WireCells[],
  count: number,
  arrange: Arrange | undefined,
  batch: Batch,
): Uint8Array {
  const sizes = new Float64Array(count).fill(HEADER_BYTES);
  for (const { heads, offsets } of fields) {
    for (let record = 0; record < heads.length; record++)
      sizes[record] += (heads[record]?.length ?? 0) + offsets[record + 1] - offsets[record];
  }
  for (const size of sizes) checkRecordSize(size);
  const bytes = batch.allocate(sizes.reduce((total, size) => total + size, 0));
  const view = viewOf(bytes);
  for (let record = 0, at = 0; record < count; record++) {
    const start = at;
    let [scalars, arrays] = [0, 0];
    at += HEADER_BYTES;
    for (const { heads, values, offsets, isArray } of arrange?.(record, fields) ?? fields) {
      const head = heads[record];
      if (!head) continue;
      const length = (offsets[record + 1] - offsets[record]) | 0;
      copyRange(bytes, at, head, 0, head.length);
      copyRange(bytes, at + head.length, values, offsets[record] | 0, length);
      at += head.length + length;
      if (isArray) arrays++;
      else scalars++;
    }
    putHeader(view, start, sizes[record], scalars, arrays);
  }
  return bytes;
}

/** Follows a column of positions. `entries` says where each field is in its rows; the rest come last. */
export function byPositions(
  positions: NumericArray,
  width: number,
  entries: ReadonlyMap<WireCells, number | undefined>,
): Arrange {
  return (record, fields) => {
    const positionOf = (field: WireCells): number => {
      const entry = entries.get(field);
      const position = entry === undefined ? -1 : Number(positions[record * width + entry]);
      return position >= 0 ? position : width;
    };
    return fields.toSorted((a, b) => Number(a.isArray) - Number(b.isArray) || positionOf(a) - positionOf(b));
  };
}

import { copyRuns } from "../loops/copy.ts";
import { ranges } from "./steps.ts";

/** One field of some records. */
export interface Cells {
  /** Within the record. */
  readonly offset: number;
  readonly length: number;
  /** Where they are now, `stride` bytes apart. */
  readonly bytes: Uint8Array;
  readonly stride: number;
}

/** Every field passes over the same records, so they are filled in bands that stay in the cache. */
const BAND_BYTES = 1 << 17;
const LEAST_BAND_RECORDS = 512;

/** Fields that lie side by side in both the source and the target move as one. */
function merged(fields: readonly Cells[]): Cells[] {
  const result: Cells[] = [];
  for (const field of fields) {
    const last = result.at(-1);
    const { buffer, byteOffset } = field.bytes;
    if (
      last?.stride === field.stride &&
      last.offset + last.length === field.offset &&
      last.bytes.buffer === buffer &&
      last.bytes.byteOffset + last.length === byteOffset
    ) {
      const bytes = new Uint8Array(buffer, last.bytes.byteOffset, last.length + field.bytes.length);
      result[result.length - 1] = { ...last, length: last.length + field.length, bytes };
    } else result.push(field);
  }
  return result;
}

/** Fills `count` records from their fields. */
export function interleave(
  records: Uint8Array,
  recordBytes: number,
  count: number,
  fields: readonly Cells[],
): void {
  const parts = merged(fields);
  for (const [first, rows] of ranges(
    count,
    Math.max(LEAST_BAND_RECORDS, Math.floor(BAND_BYTES / recordBytes)),
  )) {
    for (const { offset, length, bytes, stride } of parts)
      copyRuns(
        records.subarray(first * recordBytes + offset),
        recordBytes,
        bytes.subarray(first * stride),
        stride,
        length,
        rows,
      );
  }
}

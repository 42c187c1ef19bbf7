import { decodeNumbers, decodeText, decodeUtf8, viewOf } from "@sciconv/model/internal";
import { parseRecord, splitStrings } from "../wire/field.ts";
import { type DatamapType, isNumberType, NUMBER_READERS } from "../wire/types.ts";
import type { DatamapArray, DatamapRecord, DatamapScalar } from "./record.ts";

/** `stored` must be whole values. */
export function decodeValues(type: DatamapType, stored: Uint8Array): DatamapArray["values"] {
  if (isNumberType(type)) return decodeNumbers(type, stored, "little");
  if (type === "string") return splitStrings(stored).map(decodeText);
  const records: (DatamapRecord | null)[] = [];
  for (let at = 0; at < stored.length; ) {
    const size = viewOf(stored).getInt32(at, true);
    records.push(size ? decodeRecord(stored.subarray(at + 4, at + 4 + size)) : null);
    at += 4 + size;
  }
  return records;
}

/** Shares no memory with `record`. Throws `Malformed`. */
export function decodeRecord(record: Uint8Array): DatamapRecord {
  const view = viewOf(record);
  const scalars = new Map<string, DatamapScalar>();
  const arrays = new Map<string, DatamapArray>();
  for (const { name, type, shape, start, end } of parseRecord(record)) {
    const stored = record.subarray(start, end);
    const kept = type === "string" && decodeUtf8(stored) === undefined;
    if (shape.length > 0) {
      const values = decodeValues(type, stored);
      arrays.set(
        name,
        kept ? { type, shape, values, bytes: new Uint8Array(stored) } : { type, shape, values },
      );
    } else {
      const value = isNumberType(type) ? NUMBER_READERS[type](view, start) : decodeValues(type, stored)[0];
      scalars.set(
        name,
        kept || Number.isNaN(value) ? { type, value, bytes: new Uint8Array(stored) } : { type, value },
      );
    }
  }
  return { scalars, arrays };
}

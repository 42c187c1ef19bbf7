// Specification sections IV.A.2.e and IV.A.2.f. Each parser gives the value's bytes, if the dataset has its own.
import type { Cursor } from "../cursor.ts";

export const HAS_VALUE = 0x20;

export function parseOldFill(message: Cursor): Uint8Array | undefined {
  const length = message.optional(4);
  return length ? message.bytes(length) : undefined;
}

export function parseFill(message: Cursor): Uint8Array | undefined {
  const defined = message.version(1, 3) < 3 ? message.skip(2).uint(1) : message.uint(1) & HAS_VALUE;
  return defined ? parseOldFill(message) : undefined;
}

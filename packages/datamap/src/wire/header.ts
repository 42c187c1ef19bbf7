// The 16 bytes that start a record: identifier, size, and the numbers of scalars and arrays, all little-endian.
// RFC 0006 puts the last after the scalars, but no file does.
import {
  type ByteSource,
  DamagedInputError,
  type ErrorDetails,
  readUpTo,
  UnsupportedError,
  wrongFormat,
} from "@sciconv/model/internal";

export const IDENTIFIER = 0x00010001;
export const HEADER_BYTES = 16;
const MAX_RECORD_BYTES = 2 ** 31 - 1;

/** What is wrong with a record, from code that does not know where the record is. */
export class Malformed extends Error {}

/** Records are numbered from 0, like the rows they become. */
export function damagedRecord(number: number, reason: string, details: ErrorDetails): DamagedInputError {
  return new DamagedInputError(reason, { ...details, place: `record ${number}` });
}

export function cutOff(needed: number | undefined, present: number): Malformed {
  const part = needed === undefined ? `the ${HEADER_BYTES} bytes of its header` : `its ${needed} bytes`;
  return new Malformed(`the record is cut off after ${present} of ${part}`);
}

export function isDatamap(head: Uint8Array): boolean {
  return head[0] === 1 && head[1] === 0 && head[2] === 1 && head[3] === 0;
}

export async function requireDatamap(source: ByteSource, signal: AbortSignal | undefined): Promise<void> {
  if (!isDatamap(await readUpTo(source, 0, 4, signal))) throw await wrongFormat(source, "a DataMap file");
}

/** The size of the record at `at`, with its header. */
export function recordSize(view: DataView, at: number): number {
  const identifier = view.getUint32(at, true);
  if (identifier !== IDENTIFIER) {
    const found = identifier.toString(16).padStart(8, "0");
    throw new Malformed(`it starts with 0x${found}, not DataMap's identifier 0x00010001`);
  }
  const size = view.getInt32(at + 4, true);
  if (size < HEADER_BYTES) throw new Malformed(`its size, ${size}, is less than that of a header`);
  return size;
}

export function checkRecordSize(size: number, place?: string): void {
  if (size > MAX_RECORD_BYTES)
    throw new UnsupportedError(`a DataMap record holds less than 2 GiB, not ${size} bytes`, { place });
}

export function putHeader(view: DataView, at: number, size: number, scalars: number, arrays: number): void {
  view.setInt32(at, IDENTIFIER, true);
  view.setInt32(at + 4, size, true);
  view.setInt32(at + 8, scalars, true);
  view.setInt32(at + 12, arrays, true);
}

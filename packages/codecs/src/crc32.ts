import { viewOf } from "@sciconv/model/internal";

/** Row `n` has what each byte adds when `n` more follow it, so that eight can be taken at a time. */
function makeTable(): Int32Array {
  const rows = new Int32Array(8 * 256);
  for (let at = 0; at < rows.length; at++) {
    let value = at < 256 ? at : rows[at - 256];
    for (let bit = 0; bit < 8; bit++) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
    rows[at] = value;
  }
  return rows;
}

let made: Int32Array | undefined;

/** The CRC-32 of gzip (RFC 1952, section 8), continued from `previous`. */
export function crc32(bytes: Uint8Array, previous: number): number {
  made ??= makeTable();
  const [table, view] = [made, viewOf(bytes)];
  let value = ~previous;
  let at = 0;
  for (const last = bytes.length - 8; at <= last; at += 8) {
    const first = value ^ view.getInt32(at, true);
    const second = view.getInt32(at + 4, true);
    value =
      table[0x700 | (first & 255)] ^
      table[0x600 | ((first >>> 8) & 255)] ^
      table[0x500 | ((first >>> 16) & 255)] ^
      table[0x400 | (first >>> 24)] ^
      table[0x300 | (second & 255)] ^
      table[0x200 | ((second >>> 8) & 255)] ^
      table[0x100 | ((second >>> 16) & 255)] ^
      table[second >>> 24];
  }
  for (; at < bytes.length; at++) value = table[(value ^ bytes[at]) & 255] ^ (value >>> 8);
  return ~value >>> 0;
}

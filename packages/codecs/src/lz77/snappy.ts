// Snappy's raw format: the length, then commands whose two low bits say what follows.
import { Copier } from "./copier.ts";

/** Larger counts of literals give the number of bytes that hold the real count. */
const MAX_SHORT_LITERALS = 60;

export function expandSnappy(bytes: Uint8Array, target: Uint8Array): number {
  const copier = new Copier(bytes, target);
  const declared = varint(copier);
  while (!copier.done) {
    const command = copier.byte();
    const kind = command & 3;
    const count = (command >> 2) + 1;
    if (kind === 0)
      copier.literal(
        count > MAX_SHORT_LITERALS ? 1 + littleEndian(copier, count - MAX_SHORT_LITERALS) : count,
      );
    else if (kind === 1) copier.repeat(((command >> 5) << 8) | copier.byte(), 4 + ((command >> 2) & 7));
    else copier.repeat(littleEndian(copier, kind === 2 ? 2 : 4), count);
  }
  if (copier.written !== declared) throw new Error("a Snappy block is not as long as it says");
  return declared;
}

function varint(copier: Copier): number {
  for (let value = 0, weight = 1; ; weight *= 128) {
    const byte = copier.byte();
    value += (byte & 127) * weight;
    if (byte < 128) return value;
  }
}

function littleEndian(copier: Copier, size: number): number {
  let value = 0;
  for (let byte = 0; byte < size; byte++) value |= copier.byte() << (8 * byte);
  return value >>> 0;
}

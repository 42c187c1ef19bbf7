// Logicals and bits, whose bytes in a table differ from the model's.
import {
  type Batch,
  type ElementMap,
  type FixedBlock,
  packed,
  packedBlock,
  packedCopy,
} from "@sciconv/model/internal";

const TRUE = 0x54;
const FALSE = 0x46;
const UNDEFINED = 0xff;

/** `odd` hears of any byte but T, F and 0. If it returns, the byte counts as true. */
export function decodeLogicals(odd: (byte: number) => void): ElementMap {
  return (block, batch) => {
    const bytes = packedCopy(block, batch);
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte !== TRUE && byte !== FALSE && byte !== 0) odd(byte);
      bytes[at] = byte === FALSE ? 0 : byte === 0 ? UNDEFINED : 1;
    }
    return packedBlock(bytes, "big");
  };
}

export function encodeLogicals(block: FixedBlock, batch: Batch): FixedBlock {
  const bytes = packedCopy(block, batch);
  for (let at = 0; at < bytes.length; at++) bytes[at] = bytes[at] === 0 ? FALSE : bytes[at] === 1 ? TRUE : 0;
  return packedBlock(bytes, "big");
}

/** Spreads `count` bits, most significant first, from bit `firstBit` of `from` into a byte each. */
export function unpackBits(
  to: Uint8Array,
  at: number,
  from: Uint8Array,
  firstBit: number,
  count: number,
): void {
  for (let index = 0; index < count; index++) {
    const bit = firstBit + index;
    to[at + index] = (from[bit >>> 3] >> (7 - (bit & 7))) & 1;
  }
}

export function packBits(to: Uint8Array, at: number, from: Uint8Array, first: number, count: number): void {
  to.fill(0, at, at + Math.ceil(count / 8));
  for (let index = 0; index < count; index++)
    to[at + (index >>> 3)] |= (from[first + index] & 1) << (7 - (index & 7));
}

export function decodeBitCells(bits: number): ElementMap {
  const cellBytes = Math.ceil(bits / 8);
  return (block, batch) => {
    const from = packed(block, batch);
    const cells = bits ? from.length / cellBytes : 0;
    const to = batch.allocate(cells * bits);
    for (let cell = 0; cell < cells; cell++) unpackBits(to, cell * bits, from, cell * cellBytes * 8, bits);
    return packedBlock(to, "big");
  };
}

export function encodeBitCells(bits: number): ElementMap {
  const cellBytes = Math.ceil(bits / 8);
  return (block, batch) => {
    const from = packed(block, batch);
    const cells = bits ? from.length / bits : 0;
    const to = batch.allocate(cells * cellBytes);
    for (let cell = 0; cell < cells; cell++) packBits(to, cell * cellBytes, from, cell * bits, bits);
    return packedBlock(to, "big");
  };
}

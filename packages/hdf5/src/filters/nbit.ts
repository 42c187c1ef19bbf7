// Only the significant bits of each number are stored. The parameters spell out the datatype, outside in.
import { tooLong } from "@sciconv/codecs";
import type { FilterContext } from "./filter.ts";
import { PackedBits } from "./packed-bits.ts";

const ATOMIC = 1;
const ARRAY = 2;
const COMPOUND = 3;
/** Strings, enums and the other classes, which are stored whole. */
const NO_OP = 4;
const MAX_DEPTH = 64;

/** How the elements of one datatype are packed. */
interface Packing {
  readonly kind: number;
  readonly size: number;
  /** At least one, so the stored bytes bound the work. */
  readonly bits: number;
  /** Whether it ends in an array of arrays or of compounds, after which the library loses its place. */
  readonly derails?: boolean;
  unpack(from: PackedBits, to: Uint8Array, at: number): void;
}

type NextParameter = () => number;

/** Padding comes back as zeros, as from the library: a signed number is not yet extended. */
export function decode(bytes: Uint8Array, { parameters, maxBytes }: FilterContext): Uint8Array {
  let index = 0;
  const next = (): number => {
    check(index < parameters.length);
    return parameters[index++];
  };
  check(next() === parameters.length);
  const nothingToDrop = next() !== 0;
  if (nothingToDrop) return bytes;
  const count = next();
  const element = packing(next, 0);
  if (count * element.size > maxBytes) throw tooLong(maxBytes);
  const from = new PackedBits(bytes, count * element.bits);
  const result = new Uint8Array(count * element.size);
  repeated(element, count).unpack(from, result, 0);
  return result;
}

function check(valid: boolean): void {
  if (!valid) throw new Error("its parameters do not describe a datatype");
}

function packing(next: NextParameter, depth: number): Packing {
  const [kind, size] = [next(), next()];
  check(size > 0 && depth < MAX_DEPTH);
  if (kind === ATOMIC) return atomic(size, next(), next(), next());
  if (kind === NO_OP) return atomic(size, 1, 8 * size, 0);
  if (kind === COMPOUND) return compound(size, next, depth);
  check(kind === ARRAY);
  const base = packing(next, depth + 1);
  check(size % base.size === 0);
  return repeated(base, size / base.size);
}

function atomic(size: number, bigEndian: number, precision: number, offset: number): Packing {
  check(bigEndian <= 1 && precision > 0 && offset + precision <= 8 * size);
  // Bytes are counted from the least significant, and stored from the most.
  const lowest = Math.floor(offset / 8);
  const highest = Math.floor((offset + precision - 1) / 8);
  const shift = offset % 8;
  const highBits = offset + precision - 8 * highest;
  const [first, step] = bigEndian ? [size - 1 - highest, 1] : [highest, -1];
  return {
    kind: ATOMIC,
    size,
    bits: precision,
    unpack(from, to, at) {
      let place = at + first;
      let bits = highBits;
      for (let byte = highest; byte > lowest; byte--, place += step, bits = 8) to[place] = from.read(bits);
      to[place] = from.read(bits - shift) << shift;
    },
  };
}

function repeated(base: Packing, count: number): Packing {
  return {
    kind: ARRAY,
    derails: base.kind !== ATOMIC,
    size: count * base.size,
    bits: count * base.bits,
    unpack(from, to, at) {
      for (let index = 0; index < count; index++) base.unpack(from, to, at + index * base.size);
    },
  };
}

function compound(size: number, next: NextParameter, depth: number): Packing {
  const members: { readonly offset: number; readonly type: Packing }[] = [];
  let bits = 0;
  for (let left = next(); left > 0; left--) {
    if (members.at(-1)?.type.derails)
      throw new Error("the HDF5 library garbles members that follow an array of arrays or of compounds");
    const offset = next();
    const type = packing(next, depth + 1);
    check(offset + type.size <= size);
    members.push({ offset, type });
    bits += type.bits;
  }
  check(bits > 0 && bits <= 8 * size);
  return {
    kind: COMPOUND,
    derails: members.at(-1)?.type.derails,
    size,
    bits,
    unpack(from, to, at) {
      for (const { offset, type } of members) type.unpack(from, to, at + offset);
    },
  };
}

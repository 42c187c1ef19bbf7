import { copyRuns, LITTLE_ENDIAN } from "../loops/copy.ts";
import { swapWords } from "../loops/swap.ts";
import { NUMERIC_SIZE, type NumericKind } from "../types.ts";
import { arrayOf, bytesUnder, type NumericArray, numbersOver, type Scalar } from "../values/numbers.ts";
import type { Batch } from "./batch.ts";
import type { Region } from "./region.ts";

export type ByteOrder = "big" | "little";

export const NATIVE_ORDER: ByteOrder = LITTLE_ENDIAN ? "little" : "big";

/**
 * Elements of a fixed size, as `runs` runs of `runBytes` bytes that start `stride` bytes apart.
 * A table column is thus a view of the rows as they were read. The bytes may be shared: never change them.
 */
export interface FixedBlock {
  readonly form: "fixed";
  readonly bytes: Uint8Array;
  readonly order: ByteOrder;
  readonly runs: number;
  readonly runBytes: number;
  readonly stride: number;
}

/** Ragged lists, or text of any length. Items are fetched on request, so that lengths are cheap to scan. */
export interface ListBlock {
  readonly form: "list";
  /** One more entry than there are lists, starting at 0. */
  readonly offsets: Float64Array;
  items(first: number, count: number, batch: Batch): Promise<Block>;
}

/** A compound, as one block per member. */
export interface MemberBlock {
  readonly form: "members";
  readonly members: readonly Block[];
}

/** Elements in C order, in the byte order of their source. */
export type Block = FixedBlock | ListBlock | MemberBlock;

/** How a variable's bytes are reached. */
export interface BlockReader {
  read(region: Region, batch: Batch): Promise<Block>;
  /** Bytes in one step of the first dimension, where other variables are stored in between. 0 if it reads none. */
  readonly rowBytes?: number;
  /** The shape of the tiles that it unpacks. A scan is quickest if its steps do not cut them. */
  readonly tile?: readonly number[];
}

export function packedBlock(bytes: Uint8Array, order: ByteOrder): FixedBlock {
  return { form: "fixed", bytes, order, runs: 1, runBytes: bytes.length, stride: bytes.length };
}

export function asFixed(block: Block): FixedBlock {
  if (block.form !== "fixed") throw new TypeError(`expected fixed-size elements, got ${block.form}`);
  return block;
}

export function asList(block: Block): ListBlock {
  if (block.form !== "list") throw new TypeError(`expected lists, got ${block.form}`);
  return block;
}

/** Copies a block's elements side by side, in the given byte order. */
export function packInto(target: Uint8Array, block: FixedBlock, order: ByteOrder, word: NumericKind): void {
  const { bytes, runs, runBytes, stride } = block;
  const swaps = order !== block.order;
  const inOnePass = swaps && (runs <= 1 || stride === runBytes);
  if (!inOnePass) copyRuns(target, runBytes, bytes, stride, runBytes, runs);
  if (swaps)
    swapWords(target.subarray(0, runs * runBytes), NUMERIC_SIZE[word], inOnePass ? bytes : undefined);
}

/** A packed copy that the caller may change. */
export function packedCopy(
  block: Block,
  batch: Batch,
  order?: ByteOrder,
  word: NumericKind = "uint8",
): Uint8Array {
  const fixed = asFixed(block);
  const bytes = batch.allocate(fixed.runs * fixed.runBytes);
  packInto(bytes, fixed, order ?? fixed.order, word);
  return bytes;
}

/** The elements side by side, for reading only: copied only if they are not that way already. */
export function packed(
  block: Block,
  batch: Batch,
  order?: ByteOrder,
  word: NumericKind = "uint8",
): Uint8Array {
  const { bytes, runs, runBytes, stride, order: stored } = asFixed(block);
  const inOrder = order === undefined || order === stored || NUMERIC_SIZE[word] === 1;
  if (inOrder && (runs <= 1 || stride === runBytes)) return bytes.subarray(0, runs * runBytes);
  return packedCopy(block, batch, order, word);
}

/** The same block with its elements side by side, for when they are read more than once. */
export function tightened(block: Block, batch: Batch): FixedBlock {
  return packedBlock(packed(block, batch), asFixed(block).order);
}

/** The elements as numbers, in an array that the caller may change. */
export function numbersOf(block: Block, kind: NumericKind, batch: Batch): NumericArray {
  return numbersOver(kind, packedCopy(block, batch, NATIVE_ORDER, kind));
}

export function blockOfNumbers(kind: NumericKind, numbers: NumericArray): FixedBlock {
  return packedBlock(bytesUnder(kind, numbers), NATIVE_ORDER);
}

/** The bytes of a few numbers, such as an attribute's. */
export function encodeNumbers(kind: NumericKind, values: ArrayLike<Scalar>, order: ByteOrder): Uint8Array {
  const bytes = bytesUnder(kind, arrayOf(kind, values));
  if (order !== NATIVE_ORDER) swapWords(bytes, NUMERIC_SIZE[kind]);
  return bytes;
}

export function decodeNumbers(kind: NumericKind, bytes: Uint8Array, order: ByteOrder): NumericArray {
  const copy = new Uint8Array(bytes.length);
  packInto(copy, packedBlock(bytes, order), NATIVE_ORDER, kind);
  return numbersOver(kind, copy);
}

/** Running totals of `lengths`, starting at 0. */
export function offsetsOf(lengths: ArrayLike<Scalar>): Float64Array {
  const offsets = new Float64Array(lengths.length + 1);
  for (let index = 0; index < lengths.length; index++)
    offsets[index + 1] = offsets[index] + Number(lengths[index]);
  return offsets;
}

export function lengthsOf(offsets: Float64Array): Float64Array {
  const lengths = new Float64Array(offsets.length - 1);
  for (let index = 0; index < lengths.length; index++) lengths[index] = offsets[index + 1] - offsets[index];
  return lengths;
}

/** The offsets of several sets of lists laid end to end. */
export function joinOffsets(parts: readonly Float64Array[]): Float64Array {
  const joined = new Float64Array(parts.reduce((total, part) => total + part.length - 1, 1));
  let at = 0;
  for (const part of parts) {
    const base = joined[at];
    for (let index = 1; index < part.length; index++) joined[++at] = base + part[index];
  }
  return joined;
}

/** The last index whose entry is at most `value`, in a rising array. */
export function lastAtMost(rising: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = rising.length - 1; low < high; ) {
    const middle = Math.ceil((low + high) / 2);
    if (rising[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

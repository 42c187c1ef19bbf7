import type { Batch } from "../blocks/batch.ts";
import { type Block, type FixedBlock, joinOffsets, NATIVE_ORDER, packInto } from "../blocks/block.ts";
import { UnsupportedError } from "../errors.ts";
import { type DataType, listItemType, product, wordKind } from "../types.ts";
import { bytesOf, kindOfArray, type NumericArray, numbersOver } from "./numbers.ts";
import { decodeCell } from "./text.ts";
import type { CompoundValues, RaggedValues, Values } from "./values.ts";

/** The largest typed array that Node 20 can make. */
const MAX_ARRAY_BYTES = 2 ** 32 - 1;
/** V8 ends the process, rather than throwing, on a plain array not much longer than this. */
const MAX_STRINGS = 100_000_000;

export const SLICE_HINT = "Read it in slices, with start and count.";

function tooLarge(amount: string, cause?: unknown): UnsupportedError {
  return new UnsupportedError(`${amount} are too many for one array`, {
    hint: SLICE_HINT,
    cause,
  });
}

export function allocateResult(bytes: number): Uint8Array {
  if (bytes > MAX_ARRAY_BYTES) throw tooLarge(`${bytes} bytes`);
  try {
    return new Uint8Array(bytes);
  } catch (cause) {
    throw tooLarge(`${bytes} bytes`, cause);
  }
}

/** Values of a fixed-size type, over packed bytes in the machine's order. */
export function valuesOver(type: DataType, bytes: Uint8Array, count: number): Values {
  if (type.kind !== "text") return numbersOver(wordKind(type), bytes);
  if (count > MAX_STRINGS) throw tooLarge(`${count} strings`);
  const width = type.width ?? 0;
  return Array.from({ length: count }, (_, index) =>
    decodeCell(bytes.subarray(index * width, (index + 1) * width), type.padding),
  );
}

function ownBytes(type: DataType, block: FixedBlock): Uint8Array {
  const bytes = allocateResult(block.runs * block.runBytes);
  packInto(bytes, block, NATIVE_ORDER, wordKind(type));
  return bytes;
}

/** The `count` elements of a block, in arrays that outlive the batch. */
export async function valuesOf(type: DataType, block: Block, count: number, batch: Batch): Promise<Values> {
  switch (block.form) {
    case "fixed":
      return valuesOver(type, ownBytes(type, block), count);
    case "members": {
      const members = new Map<string, Values>();
      for (const [index, member] of (type.kind === "compound" ? type.members : []).entries()) {
        const elements = count * product(member.shape ?? []);
        members.set(member.name, await valuesOf(member.type, block.members[index], elements, batch));
      }
      return { members };
    }
    case "list": {
      const { offsets } = block;
      const total = offsets[count];
      if (total > MAX_ARRAY_BYTES) throw tooLarge(`${total} list items`);
      const values = await valuesOf(listItemType(type), await block.items(0, total, batch), total, batch);
      if (type.kind !== "text") return { offsets: offsets.slice(), values };
      return Array.from({ length: count }, (_, index) =>
        decodeCell((values as Uint8Array).subarray(offsets[index], offsets[index + 1]), type.padding),
      );
    }
  }
}

/** Joins consecutive reads of one variable. */
export function concatValues(parts: readonly Values[]): Values {
  const [first] = parts;
  if (parts.length === 1) return first;
  if (Array.isArray(first)) return (parts as string[][]).flat();
  if ("offsets" in first) {
    const lists = parts as RaggedValues[];
    return {
      offsets: joinOffsets(lists.map((part) => part.offsets)),
      values: concatValues(lists.map((part) => part.values)),
    };
  }
  if ("members" in first) {
    const column = (name: string): Values =>
      concatValues((parts as CompoundValues[]).map((part) => part.members.get(name) ?? []));
    return { members: new Map([...first.members.keys()].map((name) => [name, column(name)])) };
  }
  const arrays = parts as NumericArray[];
  const bytes = allocateResult(arrays.reduce((total, part) => total + part.byteLength, 0));
  let at = 0;
  for (const part of arrays) {
    bytes.set(bytesOf(part), at);
    at += part.byteLength;
  }
  return numbersOver(kindOfArray(first) ?? "uint8", bytes);
}

// Turns the plain arrays that a caller gives the builder into blocks, refusing values that would change.
import { type Block, NATIVE_ORDER, offsetsOf, packedBlock } from "../blocks/block.ts";
import { sliceBlock } from "../blocks/take.ts";
import { UsageError } from "../errors.ts";
import { type DataType, isInteger, itemSize, listItemType, product, typeName, wordKind } from "../types.ts";
import { arrayOf, bytesUnder, exactly, kindOfArray, type NumericArray, type Scalar } from "./numbers.ts";
import { encodeUtf8 } from "./text.ts";
import type { CompoundValues, RaggedValues, Values } from "./values.ts";

/** `Values`, or plain arrays: numbers, bigints, booleans (null is undefined), or a list per element. */
export type ValuesInit =
  | Values
  | readonly string[]
  | readonly Scalar[]
  | readonly (boolean | null)[]
  | readonly (NumericArray | readonly Scalar[] | readonly string[] | readonly (boolean | null)[])[];

interface Elements {
  readonly block: Block;
  readonly count: number;
}

export function inferType(values: ValuesInit): DataType {
  const kind = kindOfArray(values);
  if (kind) return { kind };
  if ("offsets" in values) return { kind: "ragged", element: inferType(values.values) };
  if ("members" in values) {
    const members = [...values.members].map(([name, member]) => ({ name, type: inferType(member) }));
    return { kind: "compound", members };
  }
  const items = values as readonly unknown[];
  const [first] = items;
  if (typeof first === "string") return { kind: "text" };
  if (typeof first === "bigint") return { kind: "int64" };
  if (typeof first === "boolean" || first === null) return { kind: "boolean" };
  if (typeof first !== "object") return { kind: "float64" };
  const telling = items.find((list) => kindOfArray(list) || (Array.isArray(list) && list.length > 0));
  return { kind: "ragged", element: inferType((telling ?? []) as ValuesInit) };
}

export function elementsOf(type: DataType, values: ValuesInit): Elements {
  switch (type.kind) {
    case "text":
      return textElements(type, values);
    case "ragged":
      return raggedElements(type, "offsets" in values ? values : flattenLists(type, values));
    case "compound":
      if (!("members" in values)) throw mismatch(type);
      return compoundElements(type, values);
    default:
      return numberElements(type, values);
  }
}

function mismatch(type: DataType): UsageError {
  return new UsageError(`the values do not have the form of type ${typeName(type)}`);
}

function scalarOf(type: DataType, value: unknown): Scalar {
  const kind = wordKind(type);
  const flag = type.kind === "boolean" || type.kind === "bit";
  if (flag && typeof value === "boolean") return Number(value);
  if (type.kind === "boolean" && value === null) return -1;
  if (typeof value !== "number" && typeof value !== "bigint") throw mismatch(type);
  const outside = flag && (value > 1 || value < (type.kind === "bit" ? 0 : -1));
  // A decimal literal is meant to round to a float type; nothing else may change.
  const mayRound = !isInteger(kind) && typeof value === "number";
  if (outside || (!mayRound && exactly(kind, value) === undefined)) {
    throw new UsageError(`${value} is not a value of type ${typeName(type)}`);
  }
  return value;
}

function numberElements(type: DataType, values: ValuesInit): Elements {
  const kind = wordKind(type);
  if (!("length" in values)) throw mismatch(type);
  const ready = kindOfArray(values) === kind && type.kind !== "boolean" && type.kind !== "bit";
  const numbers = ready
    ? (values as NumericArray)
    : arrayOf(
        kind,
        Array.from(values as ArrayLike<unknown>, (value) => scalarOf(type, value)),
      );
  const bytes = bytesUnder(kind, numbers);
  const count = bytes.length / (itemSize(type) ?? 1);
  if (!Number.isInteger(count)) throw mismatch(type);
  return { block: packedBlock(bytes, NATIVE_ORDER), count };
}

function textElements(type: DataType & { kind: "text" }, values: ValuesInit): Elements {
  if (!Array.isArray(values) || values.some((value) => typeof value !== "string")) throw mismatch(type);
  const strings = values as string[];
  if (strings.some((text) => text.includes("\0"))) throw new UsageError("text cannot contain NUL");
  const cells = strings.map(encodeUtf8);
  const { width } = type;
  if (width !== undefined && cells.some((cell) => cell.length > width)) {
    throw new UsageError(`a string is longer than the ${width} bytes of its type`);
  }
  const offsets = offsetsOf(cells.map((cell) => width ?? cell.length));
  const bytes = new Uint8Array(offsets[cells.length]);
  for (const [index, cell] of cells.entries()) bytes.set(cell, offsets[index]);
  if (width === undefined) return raggedElements(type, { offsets, values: bytes });
  return { block: packedBlock(bytes, NATIVE_ORDER), count: cells.length };
}

function flattenLists(type: DataType, values: ValuesInit): { offsets: Float64Array; values: ValuesInit } {
  if (!Array.isArray(values) || values.some((list) => !kindOfArray(list) && !Array.isArray(list))) {
    throw mismatch(type);
  }
  const lists = values as readonly ArrayLike<unknown>[] as ArrayLike<Scalar>[];
  const wordsPerItem = listItemType(type).kind === "complex" ? 2 : 1;
  return {
    offsets: offsetsOf(lists.map((list) => list.length / wordsPerItem)),
    values: lists.flatMap((list) => Array.from(list)),
  };
}

function raggedElements(
  type: DataType,
  lists: Pick<RaggedValues, "offsets"> & { values: ValuesInit },
): Elements {
  const offsets = Float64Array.from(lists.offsets);
  const itemType = listItemType(type);
  const items = elementsOf(itemType, lists.values);
  const rising = offsets.every(
    (offset, index) => Number.isInteger(offset) && offset >= (offsets[index - 1] ?? 0),
  );
  if (!rising || offsets[0] !== 0 || offsets.at(-1) !== items.count) {
    throw new UsageError(`offsets must rise from 0 to the number of values (${items.count})`);
  }
  return {
    count: offsets.length - 1,
    block: {
      form: "list",
      offsets,
      items: async (first, count, batch) => sliceBlock(itemType, items.block, first, count, batch),
    },
  };
}

function compoundElements(type: DataType & { kind: "compound" }, values: CompoundValues): Elements {
  const members = type.members.map((member) => {
    const given = values.members.get(member.name);
    if (!given) throw new UsageError(`member ${member.name} has no values`);
    const { block, count } = elementsOf(member.type, given);
    return { block, count: count / product(member.shape ?? []) };
  });
  const count = members[0]?.count;
  if (!Number.isInteger(count) || members.some((member) => member.count !== count)) {
    throw new UsageError("a compound needs members that all have the same number of elements");
  }
  return { count, block: { form: "members", members: members.map((member) => member.block) } };
}

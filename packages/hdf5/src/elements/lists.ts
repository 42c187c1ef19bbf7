// Variable-length strings and sequences: each element is a length, and the place of its items in a global heap.
import {
  type Batch,
  type Block,
  type DataType,
  gather,
  lastAtMost,
  offsetsOf,
  packedBlock,
} from "@sciconv/model/internal";
import { Cursor } from "../cursor.ts";
import { type Collection, objectIn, readCollection } from "../heap/global.ts";
import type { Storage } from "../storage.ts";
import type { Decoder, Stored, Surroundings } from "./decoder.ts";
import { checkEncoding } from "./strings.ts";

function listsOf(
  storage: Storage,
  { bytes, count, stride }: Stored,
  itemBytes: number,
  decode: Decoder["decode"],
): Block {
  const [lengths, heaps, indexes] = [0, 1, 2].map(() => new Float64Array(count));
  const pointers = new Cursor(storage, "variable-length element", 0, bytes);
  for (let list = 0; list < count; list++) {
    pointers.at = list * stride;
    const length = pointers.uint(4);
    heaps[list] = pointers.optionalAddress() ?? 0;
    indexes[list] = pointers.uint(4);
    lengths[list] = heaps[list] ? length : 0;
    if (lengths[list]) storage.require("variable-length element", heaps[list], length * itemBytes);
  }
  const offsets = offsetsOf(lengths);

  async function items(first: number, wanted: number, batch: Batch): Promise<Block> {
    const starts: number[] = [];
    const sizes: number[] = [];
    let open: { address: number; collection: Collection } | undefined;
    for (let list = lastAtMost(offsets, first); list < count && offsets[list] < first + wanted; list++) {
      if (lengths[list] === 0) continue;
      const address = heaps[list];
      if (open?.address !== address) open = { address, collection: await readCollection(storage, address) };
      const object = objectIn(storage, open.collection, address, indexes[list]);
      if (object.length !== lengths[list] * itemBytes)
        throw storage.damaged(
          `an element of ${lengths[list] * itemBytes} bytes has ${object.length} in the global heap`,
          address,
        );
      const [from, to] = [Math.max(first, offsets[list]), Math.min(first + wanted, offsets[list + 1])];
      starts.push(storage.base + object.address + (from - offsets[list]) * itemBytes);
      sizes.push((to - from) * itemBytes);
    }
    const joined = await gather(storage.source, Float64Array.from(starts), (at) => sizes[at], batch);
    return decode({ bytes: joined, count: wanted, stride: itemBytes }, batch);
  }

  return { form: "list", offsets, items };
}

export function textDecoder(surroundings: Surroundings): Decoder {
  const decode = ({ bytes }: Stored): Block => {
    checkEncoding(bytes, surroundings);
    return packedBlock(bytes, "little");
  };
  return {
    type: { kind: "text" },
    shape: [],
    decode: (stored) => listsOf(surroundings.file.storage, stored, 1, decode),
  };
}

export function raggedDecoder(item: Decoder, itemBytes: number, { file }: Surroundings): Decoder {
  const { shape, type } = item;
  // The items of a list have no axes of their own, but a member can.
  const element: DataType = shape.length
    ? { kind: "compound", members: [{ name: "values", type, shape }] }
    : type;
  const decode: Decoder["decode"] = shape.length
    ? async (stored, batch) => ({ form: "members", members: [await item.decode(stored, batch)] })
    : item.decode;
  return {
    type: { kind: "ragged", element },
    shape: [],
    decode: (stored) => listsOf(file.storage, stored, itemBytes, decode),
  };
}

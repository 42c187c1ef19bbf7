// Specification section III.E: variable-length values, region references and the mappings of virtual datasets.
import { type Cursor, roundUp8 } from "../cursor.ts";
import type { Storage } from "../storage.ts";

/** A collection is at most this large, unless it was made for one object. */
const WINDOW_BYTES = 64 << 10;

interface HeapObject {
  readonly address: number;
  readonly length: number;
}

/** The address and length of each object, by its index. Their bytes are not kept, since one can be of any size. */
export type Collection = Float64Array;

export async function readCollection(storage: Storage, address: number): Promise<Collection> {
  const what = "global heap";
  const headerBytes = roundUp8(8 + storage.lengthBytes);
  const header = (await storage.read(what, address, headerBytes)).signature("GCOL");
  header.version(1);
  const size = header.skip(3).length();
  storage.require(what, address, size);
  const weight = Math.min(size, 16 * WINDOW_BYTES);
  return storage.cached(`collection ${address}`, weight, async () => {
    const objects: number[] = [];
    let window: Cursor | undefined;
    for (let at = address + headerBytes, end = address + size; at + headerBytes <= end; ) {
      if (!window || at + headerBytes > window.start + window.data.length)
        window = await storage.read(what, at, Math.min(WINDOW_BYTES, end - at));
      window.at = at - window.start;
      const index = window.uint(2);
      // Object 0 is the free space at the end.
      if (index === 0) break;
      const length = window.skip(6).length();
      at += headerBytes;
      if (at + length > end || objects[2 * index]) throw header.damaged(`is damaged at its object ${index}`);
      objects[2 * index] = at;
      objects[2 * index + 1] = length;
      at += roundUp8(length);
    }
    return Float64Array.from(objects);
  });
}

export function objectIn(
  storage: Storage,
  collection: Collection,
  address: number,
  index: number,
): HeapObject {
  if (!collection[2 * index]) throw storage.damaged(`the global heap has no object ${index}`, address);
  return { address: collection[2 * index], length: collection[2 * index + 1] };
}

/** Reads the object that the next fields of `id` point at. Undefined for a null pointer. */
export async function readGlobalObject(id: Cursor, what: string): Promise<Cursor | undefined> {
  const { storage } = id;
  const address = id.optionalAddress();
  const index = id.uint(4);
  if (!address) return undefined;
  const object = objectIn(storage, await readCollection(storage, address), address, index);
  return storage.read(what, object.address, object.length);
}

// Specification section III.E: variable-length values, region references and the mappings of virtual datasets.
import { type Cursor, roundUp8 } from "../cursor.ts";
import type { Storage } from "../storage.ts";

/** A collection is at most this large, unless it was made for one object. */
const WINDOW_BYTES = 64 << 10;
const ENTRY_BYTES = 48;

export interface HeapObject {
  readonly address: number;
  readonly length: number;
}

/** Where a collection's objects are, by index. Their bytes are not kept, since one can be of any size. */
export type Collection = ReadonlyMap<number, HeapObject>;

export async function readCollection(storage: Storage, address: number): Promise<Collection> {
  const what = "global heap";
  const headerBytes = roundUp8(8 + storage.lengthBytes);
  const header = (await storage.read(what, address, headerBytes)).signature("GCOL");
  header.version(1);
  const size = header.skip(3).length();
  storage.require(what, address, size);
  const weight = (Math.min(size, 16 * WINDOW_BYTES) / 32) * ENTRY_BYTES;
  return storage.cached(`collection ${address}`, weight, async () => {
    const objects = new Map<number, HeapObject>();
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
      if (at + length > end || objects.has(index)) throw header.damaged(`is damaged at its object ${index}`);
      objects.set(index, { address: at, length });
      at += roundUp8(length);
    }
    return objects;
  });
}

export function objectIn(
  storage: Storage,
  collection: Collection,
  address: number,
  index: number,
): HeapObject {
  const object = collection.get(index);
  if (!object) throw storage.damaged(`the global heap has no object ${index}`, address);
  return object;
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

// Specification section III.D: the names of an old-style group, or of a dataset's external files.
import { Cursor } from "../cursor.ts";
import type { Storage } from "../storage.ts";

/** Returns a function from an offset in the heap to the name there. */
export async function readLocalHeap(storage: Storage, address: number): Promise<(offset: number) => string> {
  const what = "local heap";
  const header = await storage.read(what, address, 8 + 2 * storage.lengthBytes + storage.addressBytes);
  header.signature("HEAP").version(0);
  const length = header.skip(3).length();
  const names = await storage.bytes(what, header.skip(storage.lengthBytes).address(), length);
  return (offset) => new Cursor(storage, what, address, names).skip(offset).name();
}

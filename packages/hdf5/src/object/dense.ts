// Beyond a few, links and attributes move to a fractal heap with an index by name (IV.A.2.c and IV.A.2.v).
import { Btree } from "../btree/version-2.ts";
import type { Cursor } from "../cursor.ts";
import { FractalHeap } from "../heap/fractal.ts";
import { bodyOf, messagesOf, type ObjectHeader } from "./header.ts";

const TRACKS_ORDER = 1;
const KINDS = { "link info": { orderBytes: 8, tree: 5 }, "attribute info": { orderBytes: 2, tree: 8 } };

interface DenseStorage {
  readonly tracksOrder: boolean;
  /** Undefined while the messages are in the header. */
  readonly heap?: FractalHeap;
  readonly records: readonly Cursor[];
}

export async function readDense(header: ObjectHeader, name: keyof typeof KINDS): Promise<DenseStorage> {
  const [message] = messagesOf(header, name);
  if (!message) return { tracksOrder: false, records: [] };
  const info = bodyOf(message, name);
  info.version(0);
  const tracksOrder = (info.uint(1) & TRACKS_ORDER) !== 0;
  const heap = info.skip(tracksOrder ? KINDS[name].orderBytes : 0).optionalAddress();
  if (heap === undefined) return { tracksOrder, records: [] };
  const index = await Btree.open(header.storage, info.address(), [KINDS[name].tree]);
  return { tracksOrder, heap: await FractalHeap.open(header.storage, heap), records: await index.all() };
}

/** By character code, not by the rules of a language. */
export function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}

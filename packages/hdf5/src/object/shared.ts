// A message may stand elsewhere: in a committed datatype, or in the file's heaps of shared messages (III.I).
import type { Cursor } from "../cursor.ts";
import { FractalHeap } from "../heap/fractal.ts";
import type { Storage } from "../storage.ts";
import {
  bodyOf,
  MESSAGE,
  type MessageName,
  messagesOf,
  type ObjectHeader,
  readObjectHeader,
} from "./header.ts";

export const IS_SHARED = 0x02;
const IN_HEAP = 1;

export class SharedMessages {
  readonly #storage: Storage;
  /** The message of the superblock extension that says where the heaps are listed. */
  readonly #table: Cursor | undefined;
  #heaps: Promise<{ readonly types: number; readonly heap: FractalHeap | undefined }[]> | undefined;

  constructor(storage: Storage, extension: ObjectHeader | undefined) {
    this.#storage = storage;
    const [message] = extension ? messagesOf(extension, "shared message table") : [];
    this.#table = message && bodyOf(message, "shared message table");
  }

  async #readHeaps(pointer: Cursor): Promise<{ types: number; heap: FractalHeap | undefined }[]> {
    const storage = this.#storage;
    const [address, count] = [pointer.skip(1).address(), pointer.uint(1)];
    const length = 4 + count * (14 + 2 * storage.addressBytes);
    const table = await storage.readChecked("shared message table", "SMTB", address, length);
    const heaps = [];
    for (let index = 0; index < count; index++) {
      const types = table.skip(2).uint(2);
      const heap = table.skip(10 + storage.addressBytes).optionalAddress();
      heaps.push({ types, heap: heap === undefined ? undefined : await FractalHeap.open(storage, heap) });
    }
    return heaps;
  }

  async inHeap(id: Cursor, name: MessageName): Promise<Cursor> {
    this.#heaps ??= this.#table && this.#readHeaps(this.#table);
    const type = MESSAGE[name === "old fill value" ? "fill value" : name];
    const heap = (await this.#heaps)?.find(({ types }) => types & (1 << type))?.heap;
    if (!heap) throw id.damaged("is shared, but the file has no heap for such messages");
    return heap.object(id, `${name} message`);
  }

  /** The message itself, given what is stored in its place. */
  async resolve(stored: Cursor, isShared: boolean, name: MessageName): Promise<Cursor> {
    if (!isShared) return stored;
    const storage = this.#storage;
    const version = stored.version(1, 3);
    if (stored.uint(1) === IN_HEAP && version === 3) return this.inHeap(stored, name);
    const address = stored.skip(version === 1 ? 6 + storage.lengthBytes : 0).address();
    const owner = await storage.cached(`header ${address}`, 0, () => readObjectHeader(storage, address));
    const [message] = messagesOf(owner, name);
    if (!message || message.flags & IS_SHARED) throw stored.damaged("is shared with an object that lacks it");
    return bodyOf(message, name);
  }

  /** An object's first message of a kind, if it has one. */
  async find(header: ObjectHeader, name: MessageName): Promise<Cursor | undefined> {
    const [message] = messagesOf(header, name);
    return message && this.resolve(bodyOf(message, name), (message.flags & IS_SHARED) !== 0, name);
  }
}

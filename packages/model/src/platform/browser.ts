import { UsageError } from "../errors.ts";
import { MemorySink, type PendingFile, type Spool } from "../io/sink.ts";
import type { OpenSource } from "../io/source.ts";
import { createScratch } from "./browser-scratch.ts";

/** Browsers do not say. Those of today allow a page at least this much. */
export function heapBytes(): number {
  return 2 ** 31;
}

export async function openFile(path: string | URL): Promise<OpenSource> {
  throw new UsageError("paths can only be opened in Node", {
    file: String(path),
    hint: "Pass a Blob, bytes, a stream or a full URL.",
  });
}

export async function createFile(
  path: string | URL,
  _force: boolean,
  _inputs: readonly string[],
): Promise<PendingFile> {
  throw new UsageError("paths can only be written in Node", {
    file: String(path),
    hint: "Pass a MemorySink.",
  });
}

function memorySpool(name: string): Spool {
  const memory = new MemorySink();
  return {
    name,
    get size() {
      return memory.size;
    },
    write: (offset, bytes) => memory.write(offset, bytes),
    read: async (offset, target) => target.set(memory.bytes(offset, offset + target.length)),
    close: async () => {},
  };
}

/** On disk where the browser allows that, and otherwise in memory. */
export async function createSpool(name: string): Promise<Spool> {
  const file = await createScratch();
  if (!file) return memorySpool(name);
  return {
    name,
    get size() {
      return file.size();
    },
    write: async (offset, bytes) => file.write(offset, bytes),
    read: async (offset, target) => file.read(offset, target),
    close: file.close,
  };
}

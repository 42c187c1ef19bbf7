// The library cannot recover from a failed write: it would keep the file open for good. So it never sees one.
// What the disk refuses is kept in memory, until the writer has noticed and had the file closed.
import type { Library } from "./h5wasm.ts";

interface WriteFaults {
  /** Throws the first failure, if there was one. */
  check(): void;
  release(): void;
}

interface Watched {
  failure?: unknown;
  readonly held: { readonly offset: number; readonly bytes: Uint8Array }[];
}

interface Stream {
  readonly path: string;
  position: number;
}

type Transfer = (
  stream: Stream,
  heap: ArrayBufferView,
  at: number,
  length: number,
  offset?: number,
) => number;

/** The calls of Emscripten's file system that the library's system calls end in. */
interface FileSystem {
  read: Transfer;
  write: Transfer;
  ftruncate(descriptor: number, length: number): void;
  getStreamChecked(descriptor: number): Stream;
}

const watched = new Map<string, Watched>();
const patched = new WeakSet<FileSystem>();

function rangeOf(heap: ArrayBufferView, at: number, length: number): Uint8Array {
  return new Uint8Array(heap.buffer, heap.byteOffset + at, length);
}

function patch(system: FileSystem): void {
  const { read, write, ftruncate } = system;
  system.write = (stream, heap, at, length, offset) => {
    const file = watched.get(stream.path);
    try {
      if (!file?.failure) return write(stream, heap, at, length, offset);
    } catch (error) {
      if (!file) throw error;
      file.failure = error;
    }
    file?.held.push({ offset: offset ?? stream.position, bytes: rangeOf(heap, at, length).slice() });
    if (offset === undefined) stream.position += length;
    return length;
  };
  system.read = (stream, heap, at, length, offset) => {
    const file = watched.get(stream.path);
    if (!file?.failure) return read(stream, heap, at, length, offset);
    const start = offset ?? stream.position;
    const target = rangeOf(heap, at, length).fill(0);
    read(stream, heap, at, length, start);
    for (const { offset: from, bytes } of file.held) {
      if (from < start + length && from + bytes.length > start)
        target.set(
          bytes.subarray(Math.max(0, start - from), start + length - from),
          Math.max(0, from - start),
        );
    }
    if (offset === undefined) stream.position += length;
    return length;
  };
  system.ftruncate = (descriptor, length) => {
    try {
      ftruncate(descriptor, length);
    } catch (error) {
      const file = watched.get(system.getStreamChecked(descriptor).path);
      if (!file) throw error;
      file.failure ??= error;
    }
  };
}

export function watchWrites({ FS }: Library, path: string): WriteFaults {
  const system = FS as unknown as FileSystem;
  if (!patched.has(system)) patch(system);
  patched.add(system);
  const file: Watched = { held: [] };
  watched.set(path, file);
  return {
    check() {
      if (file.failure) throw file.failure;
    },
    release: () => void watched.delete(path),
  };
}

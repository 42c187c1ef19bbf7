import { createScratch } from "@sciconv/model/browser";

/** A file of Emscripten's file system in memory, and a stream that is open on it. */
interface MemoryNode {
  usedBytes: number;
  node_ops: { setattr(node: MemoryNode, changes: { size?: number }): void };
  stream_ops: object;
}

interface MemoryStream {
  readonly node: MemoryNode;
  stream_ops: object;
}

export function temporaryFolder(): string {
  return "/tmp";
}

/** This build keeps its files in memory, unless they are moved. */
export function importH5wasm(): Promise<typeof import("h5wasm")> {
  return import("h5wasm");
}

/** Keeps the bytes of a new, empty file of the library on disk, if the browser allows. Returns what removes them. */
export async function moveToDisk(opened: object): Promise<(() => Promise<void>) | undefined> {
  const file = await createScratch();
  if (!file) return undefined;
  const stream = opened as MemoryStream;
  const { node } = stream;
  const { setattr } = node.node_ops;
  node.node_ops = {
    ...node.node_ops,
    setattr(_node, { size, ...others }) {
      if (size !== undefined) file.truncate(size);
      node.usedBytes = file.size();
      setattr(node, others);
    },
  };
  node.stream_ops = {
    ...node.stream_ops,
    read(_stream: unknown, heap: Uint8Array, at: number, wanted: number, offset: number): number {
      const length = Math.max(0, Math.min(wanted, file.size() - offset));
      if (length > 0) file.read(offset, heap.subarray(at, at + length));
      return length;
    },
    write(_stream: unknown, heap: Uint8Array, at: number, length: number, offset: number): number {
      file.write(offset, heap.subarray(at, at + length));
      node.usedBytes = file.size();
      return length;
    },
  };
  stream.stream_ops = node.stream_ops;
  return file.close;
}

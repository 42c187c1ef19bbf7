import { type ByteSource, openSource } from "@sciconv/model/internal";
import type { Progress } from "../protocol.ts";

/** What comes with each call. */
export interface Job {
  readonly signal: AbortSignal;
  report(progress: Progress): void;
}

/** Reads the file by slices, and tells how many bytes that has been so far. */
export async function countingSource(file: File, onRead: (bytes: number) => void): Promise<ByteSource> {
  const source = await openSource(file);
  let bytes = 0;
  return {
    name: source.name,
    size: source.size,
    async read(offset, target, signal) {
      await source.read(offset, target, signal);
      bytes += target.length;
      onRead(bytes);
    },
  };
}

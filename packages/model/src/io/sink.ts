import { createFile } from "#platform";
import { UsageError } from "../errors.ts";
import type { OpenSource } from "./source.ts";
import { isOutputStream, type OutputStream, writeToStream } from "./streams.ts";

/** Takes bytes in any order. Several writes may be under way at once, and a range may be written again. */
export interface ByteSink {
  /** `bytes` is reused once the promise settles: copy it to keep it. */
  write(offset: number, bytes: Uint8Array): Promise<void>;
}

/** A path or `file:` URL (Node only), a Node or web stream, or a sink. */
export type Output = string | URL | OutputStream | ByteSink;

/** How far a write has come. */
export interface Progress {
  /** Bytes written so far, counted before any compression. */
  readonly done: number;
  /** What `done` will be at the end. */
  readonly total: number;
}

/** The options of everything that writes. */
export interface WriteOptions {
  /** Replace the output file if it exists. */
  readonly force?: boolean;
  readonly signal?: AbortSignal;
  /** Is called as values are written. */
  readonly onProgress?: (progress: Progress) => void;
}

/** A file that appears under its name only when committed. */
export interface PendingFile extends ByteSink {
  readonly name: string;
  /** Where it is until then, if it can be opened again for writing. Ask before the first write. */
  share(): string | undefined;
  /** Ends the writing, so that many files can wait for their commit without holding a handle each. */
  finish(): Promise<void>;
  commit(): Promise<void>;
  discard(): Promise<void>;
}

/** Temporary storage that can be read back. */
export interface Spool extends ByteSink, OpenSource {}

const PAGE_BYTES = 1 << 18;

/** Collects output in memory. */
export class MemorySink implements ByteSink {
  readonly #pages: Uint8Array[] = [];
  #size = 0;

  /** The number of bytes, up to the end of the furthest write. */
  get size(): number {
    return this.#size;
  }

  #forPages(offset: number, bytes: Uint8Array, each: (page: Uint8Array, part: Uint8Array) => void): void {
    for (let done = 0; done < bytes.length; ) {
      const index = Math.floor((offset + done) / PAGE_BYTES);
      const within = (offset + done) % PAGE_BYTES;
      const length = Math.min(PAGE_BYTES - within, bytes.length - done);
      this.#pages[index] ??= new Uint8Array(PAGE_BYTES);
      each(this.#pages[index].subarray(within, within + length), bytes.subarray(done, done + length));
      done += length;
    }
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    this.#forPages(offset, bytes, (page, part) => page.set(part));
    this.#size = Math.max(this.#size, offset + bytes.length);
  }

  /** A copy of what has been written, or of a range of it. */
  bytes(start = 0, end: number = this.#size): Uint8Array<ArrayBuffer> {
    const copy = new Uint8Array(Math.max(0, Math.min(end, this.#size) - start));
    this.#forPages(start, copy, (page, part) => part.set(page));
    return copy;
  }
}

export function isPath(target: unknown): target is string | URL {
  return typeof target === "string" || target instanceof URL;
}

const files = new WeakMap<ByteSink, PendingFile>();

/** The file behind a sink that `withOutput` made, for a library that can only write to a path. */
export function fileBehind(sink: ByteSink): Pick<PendingFile, "name" | "share"> | undefined {
  return files.get(sink);
}

/** Runs `write` on the output. A file appears complete or not at all, and never replaces one of `inputs`. */
export async function withOutput<T>(
  output: Output,
  options: WriteOptions & { readonly inputs: readonly string[] },
  write: (sink: ByteSink) => Promise<T>,
): Promise<T> {
  options.signal?.throwIfAborted();
  if (isOutputStream(output)) return writeToStream(output, options.signal, write);
  if (!isPath(output)) {
    if (typeof output?.write !== "function")
      throw new UsageError("the output must be a path, a stream or a ByteSink");
    return write(output);
  }
  const file = await createFile(output, options.force ?? false, options.inputs);
  files.set(file, file);
  try {
    const result = await write(file);
    options.signal?.throwIfAborted();
    await file.commit();
    return result;
  } catch (error) {
    await file.discard();
    throw error;
  }
}

/** Reports the bytes that pass through, out of `total`. */
export function withProgress(
  sink: ByteSink,
  total: number,
  onProgress: WriteOptions["onProgress"],
): ByteSink {
  if (!onProgress) return sink;
  let done = 0;
  return {
    async write(offset, bytes) {
      await sink.write(offset, bytes);
      done += bytes.length;
      onProgress({ done, total });
    },
  };
}

import { openFile } from "#platform";
import { cutShort, UsageError } from "../errors.ts";
import { bytesOf } from "../values/numbers.ts";

/** Bytes that can be read in any order. Several reads may be under way at once. */
export interface ByteSource {
  /** What errors call it. */
  readonly name: string;
  readonly size: number;
  /** Fills `target` from `offset` on. The range lies within `size`. */
  read(offset: number, target: Uint8Array, signal?: AbortSignal): Promise<void>;
}

/** A path or `file:` URL (Node only), bytes, a Blob or File, or a source of your own. */
export type Input = string | URL | Uint8Array | ArrayBuffer | Blob | ByteSource;

export interface OpenSource extends ByteSource {
  close(): Promise<void>;
}

export interface OpenOptions {
  readonly signal?: AbortSignal;
  /**
   * Gives the other files that an HDF5 file names, in external links, virtual datasets and external storage.
   * The name comes from the file, so check it. Without this, or if it returns undefined, none is opened.
   */
  readonly openExternal?: (name: string) => Input | undefined | Promise<Input | undefined>;
}

const nothingToClose = async (): Promise<void> => {};

export async function openSource(input: Input): Promise<OpenSource> {
  if (typeof input === "string" || input instanceof URL) return openFile(input);
  if (input instanceof ArrayBuffer) return openSource(new Uint8Array(input));
  if (ArrayBuffer.isView(input)) {
    const bytes = bytesOf(input);
    const read = async (offset: number, target: Uint8Array): Promise<void> =>
      target.set(bytes.subarray(offset, offset + target.length));
    return { name: "(bytes)", size: bytes.length, read, close: nothingToClose };
  }
  if (input instanceof Blob) {
    const read = async (offset: number, target: Uint8Array): Promise<void> =>
      target.set(new Uint8Array(await input.slice(offset, offset + target.length).arrayBuffer()));
    const name = "name" in input && typeof input.name === "string" ? input.name : "(blob)";
    return { name, size: input.size, read, close: nothingToClose };
  }
  if (typeof input?.read !== "function" || !Number.isSafeInteger(input.size)) {
    throw new UsageError("the input must be a path, bytes, a Blob or a ByteSource");
  }
  // A source that the caller made is the caller's to close.
  const read: ByteSource["read"] = async (offset, target, signal) => input.read(offset, target, signal);
  return { name: input.name, size: input.size, read, close: nothingToClose };
}

/** Reads a range into a new array, after checking that the source has it. */
export async function readBytes(
  source: ByteSource,
  offset: number,
  length: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  signal?.throwIfAborted();
  if (offset + length > source.size) throw cutShort(offset + length, source.size, { file: source.name });
  const bytes = new Uint8Array(length);
  if (length > 0) await source.read(offset, bytes, signal);
  return bytes;
}

/** Like `readBytes`, but stops at the end of the source. */
export function readUpTo(
  source: ByteSource,
  offset: number,
  length: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const start = Math.min(offset, source.size);
  return readBytes(source, start, Math.min(length, source.size - start), signal);
}

import { openFile } from "#platform";
import { cutShort, IoError, shrank, UsageError } from "../errors.ts";
import type { Limits } from "../limits/limits.ts";
import { bytesOf } from "../values/numbers.ts";
import { checkpoint } from "./checkpoint.ts";
import { type InputStream, isInputStream, spoolStream } from "./streams.ts";
import { type HttpOptions, isHttp } from "./url.ts";

/** Bytes that can be read in any order. Several reads may be under way at once. */
export interface ByteSource {
  /** What errors call it. */
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** Fills `target` from `offset` on. The range lies within `size`. */
  read(offset: number, target: Uint8Array, signal?: AbortSignal): Promise<void>;
}

/** A path or `file:` URL (Node only), an HTTP URL, bytes, a Blob or File, a stream, or a source of your own. */
export type Input = string | URL | Uint8Array | ArrayBuffer | Blob | InputStream | ByteSource;

export interface OpenSource extends ByteSource {
  /** Its bytes cross a network, so none should be read that are not needed. */
  readonly isRemote?: boolean;
  /** The compression that was around the file, such as `gzip`. */
  readonly wrapper?: string;
  /** Fails the reads that are waiting on something slow, and all later ones. */
  cancel?(reason: unknown): void;
  close(): Promise<void>;
}

/** The options of everything that opens a file. */
export interface OpenOptions {
  readonly signal?: AbortSignal;
  /** Other limits than the usual on what the file may ask for. */
  readonly limits?: Limits;
  /** Headers, retries and the timeout, for an input that is a URL. */
  readonly http?: HttpOptions;
  /**
   * Gives the other files that an HDF5 file names, in external links, virtual datasets and external storage.
   * The name comes from the file, so check it. Without this, or if it returns undefined, none is opened.
   */
  readonly openExternal?: (name: string) => Input | undefined | Promise<Input | undefined>;
}

const nothingToClose = async (): Promise<void> => {};

/** A buffer can be resized or given away, and the file behind a Blob can change. */
function inMemory(
  name: string,
  size: number,
  slice: (start: number, end: number) => Uint8Array | undefined | Promise<Uint8Array>,
): OpenSource {
  const read = async (offset: number, target: Uint8Array): Promise<void> => {
    const bytes = await slice(offset, offset + target.length);
    if (bytes?.length !== target.length) throw shrank(name, offset + (bytes?.length ?? 0));
    target.set(bytes);
  };
  return { name, size, read, close: nothingToClose };
}

function isSource(input: Partial<ByteSource> | InputStream): input is ByteSource {
  const { read, size } = (input ?? {}) as Partial<ByteSource>;
  return typeof read === "function" && Number.isSafeInteger(size);
}

export async function openSource(input: Input, options: OpenOptions = {}): Promise<OpenSource> {
  if (typeof input === "string" || input instanceof URL)
    return isHttp(input) ? (await import("./http/open.ts")).openUrl(input, options) : openFile(input);
  if (input instanceof ArrayBuffer) return openSource(new Uint8Array(input));
  if (ArrayBuffer.isView(input)) {
    const bytes = bytesOf(input);
    return inMemory("(bytes)", bytes.length, (start, end) =>
      end <= bytes.length ? bytes.subarray(start, end) : undefined,
    );
  }
  if (input instanceof Blob) {
    const name = "name" in input && typeof input.name === "string" ? input.name : "(blob)";
    return inMemory(name, input.size, async (start, end) => {
      try {
        return new Uint8Array(await input.slice(start, end).arrayBuffer());
      } catch (cause) {
        throw new IoError("cannot read: the file has changed or gone since it was chosen", {
          file: name,
          cause,
        });
      }
    });
  }
  if (!isSource(input)) {
    if (isInputStream(input)) return spoolStream(input, options.signal);
    throw new UsageError("the input must be a path, a URL, bytes, a Blob, a stream or a ByteSource");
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
  await checkpoint(signal);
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

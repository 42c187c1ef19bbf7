// Node and web streams as input and output. The formats need random access, so both go through a spool.
import { IoError, SciconvError, UsageError } from "../errors.ts";
import { bytesOf } from "../values/numbers.ts";
import { abortable } from "./abortable.ts";
import { Appender } from "./appender.ts";
import { chunksOf, createSpool, spooled } from "./chunks.ts";
import type { ByteSink, Spool } from "./sink.ts";

/** A Node stream, a web stream or a generator. */
export type InputStream = AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;

/** What we use of Node's `Writable`, so that these declarations need none of Node's. */
interface NodeWritable {
  readonly writableEnded: boolean;
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(done: (error?: Error | null) => void): unknown;
  destroy(error?: Error): unknown;
}

export type OutputStream = NodeWritable | WritableStream<Uint8Array>;

/** What some Node streams have. */
interface NodeTraits {
  readonly fd?: unknown;
  readonly path?: unknown;
  readonly errored?: unknown;
  on?(event: string, listener: () => void): unknown;
  destroy?(): unknown;
}

const STANDARD_NAMES: readonly string[] = ["(standard input)", "(standard output)", "(standard error)"];
const CHUNK_BYTES = 1 << 20;

export function isInputStream(input: unknown): input is InputStream {
  return (
    typeof input === "object" && input !== null && (Symbol.asyncIterator in input || "getReader" in input)
  );
}

export function isOutputStream(output: unknown): output is OutputStream {
  return (
    typeof output === "object" && output !== null && ("writableEnded" in output || "getWriter" in output)
  );
}

function standardName({ fd }: NodeTraits): string | undefined {
  return typeof fd === "number" ? STANDARD_NAMES[fd] : undefined;
}

function nameOf(stream: NodeTraits): string {
  const isFile = typeof stream.path === "string" && "fd" in stream;
  return isFile ? stream.path : (standardName(stream) ?? "(stream)");
}

const heard = new WeakSet<object>();

/** A Node stream that fails while nobody listens ends the process. Its next read or write gives the error. */
export function hearErrors(stream: object): void {
  if (!heard.has(stream)) (stream as NodeTraits).on?.("error", () => {});
  heard.add(stream);
}

function failure(action: string, stream: NodeTraits, error: unknown): SciconvError {
  const cause = stream.errored ?? error;
  if (cause instanceof SciconvError) return cause;
  const message = (cause as Error | undefined)?.message ?? String(cause);
  return new IoError(`cannot ${action}: ${message}`, { file: nameOf(stream), cause });
}

interface Pieces {
  next(): IteratorResult<Uint8Array> | Promise<Partial<IteratorResult<Uint8Array>>>;
  return?(): unknown;
}

/** Takes the pieces of any kind of stream. */
export class StreamReader {
  readonly #pieces: Pieces;
  readonly #stream: NodeTraits;

  constructor(stream: InputStream | Iterable<Uint8Array>) {
    this.#stream = stream as NodeTraits;
    // Not every browser can iterate a web stream.
    if ("getReader" in stream) {
      const reader = stream.getReader();
      this.#pieces = { next: () => reader.read(), return: () => reader.cancel() };
    } else if (Symbol.asyncIterator in stream) this.#pieces = stream[Symbol.asyncIterator]();
    else this.#pieces = stream[Symbol.iterator]();
  }

  /** Undefined at the end. */
  async next(signal?: AbortSignal): Promise<Uint8Array | undefined> {
    const { done, value } = await abortable(signal, async () => this.#pieces.next());
    if (done) return undefined;
    if (!ArrayBuffer.isView(value)) throw new UsageError("the stream must give bytes, not text or objects");
    return bytesOf(value);
  }

  /** Does not wait: a stream that is silent would never answer. */
  close(): void {
    Promise.resolve(this.#pieces.return?.()).catch(() => {});
  }

  /** Also ends a Node stream's read that is under way, which `close` queues behind. */
  destroy(): void {
    this.close();
    this.#stream.destroy?.();
  }
}

/** Stores a stream to its end. */
export async function spoolStream(stream: InputStream, signal?: AbortSignal): Promise<Spool> {
  hearErrors(stream);
  const traits = stream as NodeTraits;
  let reader: StreamReader | undefined;
  try {
    const pieces = new StreamReader(stream);
    reader = pieces;
    return await spooled(nameOf(traits), async (sink) => {
      const appender = new Appender(sink, 0);
      for (let piece = await pieces.next(signal); piece; piece = await pieces.next(signal))
        await appender.add(piece);
      await appender.flush();
    });
  } catch (error) {
    const thrown = signal?.aborted
      ? signal.reason
      : error instanceof SciconvError
        ? error
        : failure("read", traits, error);
    reader?.destroy();
    throw thrown;
  }
}

interface Writer {
  write(bytes: Uint8Array): Promise<void>;
  close(): Promise<void>;
  abort(reason: unknown): Promise<void>;
}

function writerOf(stream: OutputStream): Writer {
  if ("getWriter" in stream) return stream.getWriter();
  const traits = stream as NodeTraits;
  // A stream that is destroyed midway does not always call back.
  let fail: ((error: Error) => void) | undefined;
  traits.on?.("close", () => fail?.(new Error("the stream was closed before the end")));
  const call = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => {
      fail = reject;
      start((error) => (error ? reject(error) : resolve()));
    });
  // As with Node's own pipes, the process's streams stay open.
  const staysOpen = standardName(traits) !== undefined;
  return {
    write: (bytes) => call((done) => stream.write(bytes, done)),
    close: async () => (staysOpen ? undefined : call((done) => stream.end(done))),
    abort: async (reason) => void (staysOpen || stream.destroy(reason as Error)),
  };
}

async function pour(spool: Spool, stream: OutputStream, signal: AbortSignal | undefined): Promise<void> {
  let writer: Writer | undefined;
  try {
    const opened = writerOf(stream);
    writer = opened;
    for await (const chunk of chunksOf(spool, CHUNK_BYTES, signal))
      await abortable(signal, () => opened.write(chunk));
    await abortable(signal, () => opened.close());
  } catch (error) {
    const thrown = signal?.aborted ? signal.reason : failure("write", stream as NodeTraits, error);
    // So that its reader does not take a part for the whole.
    writer?.abort(thrown).catch(() => {});
    throw thrown;
  }
}

/** Nothing reaches the stream unless `write` succeeds. It is then ended. */
export async function writeToStream<T>(
  stream: OutputStream,
  signal: AbortSignal | undefined,
  write: (sink: ByteSink) => Promise<T>,
): Promise<T> {
  hearErrors(stream);
  const spool = await createSpool(nameOf(stream as NodeTraits));
  try {
    const result = await write(spool);
    await pour(spool, stream, signal);
    return result;
  } finally {
    await spool.close();
  }
}

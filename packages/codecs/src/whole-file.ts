// Compression around a whole file. Our formats need random access, so both directions go through a spool.
import {
  type ByteSink,
  type ByteSource,
  checkLimits,
  createSpool,
  DamagedInputError,
  decodeLatin1,
  Guard,
  type Input,
  inFile,
  type OpenOptions,
  type OpenSource,
  onAbort,
  openSource,
  readUpTo,
  SciconvError,
  setGuard,
  spooled,
  typedIfOutOfMemory,
  writeChunks,
} from "@sciconv/model/internal";

interface Wrapper {
  readonly name: string;
  readonly signature: string;
  /** Loads its codec when first called. A chunk need only last until the next is asked for. */
  readonly decompress: (source: ByteSource, signal?: AbortSignal) => AsyncIterable<Uint8Array>;
}

const WRAPPERS: readonly Wrapper[] = [
  { name: "gzip", signature: "\x1f\x8b", decompress: fromGzip },
  { name: "bzip2", signature: "BZh", decompress: fromBzip2 },
];

const SIGNATURE_BYTES = Math.max(...WRAPPERS.map(({ signature }) => signature.length));

async function* fromGzip(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const { gunzip } = await import("#platform");
  try {
    yield* gunzip(source, signal);
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof SciconvError) throw cause;
    throw new DamagedInputError(`the gzip stream is damaged or cut short (${(cause as Error).message})`, {
      file: source.name,
      hint: "Download or copy it again.",
      cause,
    });
  }
}

async function* fromBzip2(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const { bunzip2 } = await import("./bzip2/bunzip2.ts");
  yield* bunzip2(source, signal);
}

function wrapperOf(head: Uint8Array): Wrapper | undefined {
  return WRAPPERS.find(({ signature }) => decodeLatin1(head).startsWith(signature));
}

/** Whether a file with these first bytes has a wrapper that `openWith` removes. */
export function isCompressed(head: Uint8Array): boolean {
  return wrapperOf(head) !== undefined;
}

async function unwrap(source: OpenSource, guard: Guard, signal?: AbortSignal): Promise<OpenSource> {
  const wrapper = wrapperOf(await readUpTo(source, 0, SIGNATURE_BYTES, signal));
  if (!wrapper) return source;
  try {
    const plain = await spooled(source.name, (sink) => {
      const write: ByteSink["write"] = (offset, bytes) => {
        guard.checkExpansion(offset + bytes.length, "it unpacks to at least", { file: source.name });
        return sink.write(offset, bytes);
      };
      return writeChunks(wrapper.decompress(source, signal), { write }, signal);
    });
    return Object.assign(plain, { wrapper: wrapper.name });
  } finally {
    await source.close();
  }
}

/** Opens an input, without any gzip or bzip2 wrapper, for `parse`. The source is closed if that fails. */
export async function openWith<T>(
  input: Input,
  { signal, limits, http }: OpenOptions,
  parse: (source: OpenSource) => Promise<T>,
): Promise<T> {
  checkLimits(limits);
  let source = await openSource(input, { signal, http });
  try {
    const guard = new Guard(limits, source.size);
    const cancel = (): void => source.cancel?.(signal?.reason);
    return await onAbort(signal, cancel, async () => {
      source = await unwrap(source, guard, signal);
      return parse(setGuard(source, guard));
    });
  } catch (error) {
    await source.close();
    throw inFile(typedIfOutOfMemory(error), source.name);
  }
}

/** Compresses what `write` writes into `sink`. */
export async function writeGzipped<T>(
  sink: ByteSink,
  signal: AbortSignal | undefined,
  write: (plain: ByteSink) => Promise<T>,
): Promise<T> {
  const { gzip } = await import("#platform");
  const plain = await createSpool("(output)");
  try {
    const result = await write(plain);
    await writeChunks(gzip(plain, signal), sink, signal);
    return result;
  } finally {
    await plain.close();
  }
}

// Compression around a whole file. Our formats need random access, so both directions go through a spool.
import {
  type ByteSink,
  createSpool,
  DamagedInputError,
  type Input,
  type OpenSource,
  openSource,
  readUpTo,
  SciconvError,
  spooled,
  writeChunks,
} from "@sciconv/model/internal";

async function unwrap(source: OpenSource, signal?: AbortSignal): Promise<OpenSource> {
  const [first, second] = await readUpTo(source, 0, 2, signal);
  if (first !== 0x1f || second !== 0x8b) return source;
  const { gunzip } = await import("#platform");
  try {
    return await spooled(source.name, (sink) => writeChunks(gunzip(source, signal), sink, signal));
  } catch (cause) {
    signal?.throwIfAborted();
    if (cause instanceof SciconvError) throw cause;
    throw new DamagedInputError(`the gzip stream is damaged or cut short (${(cause as Error).message})`, {
      file: source.name,
      hint: "Download or copy it again.",
      cause,
    });
  } finally {
    await source.close();
  }
}

/** Opens an input, without any gzip wrapper, for `parse`. The source is closed if that fails. */
export async function openWith<T>(
  input: Input,
  signal: AbortSignal | undefined,
  parse: (source: OpenSource) => Promise<T>,
): Promise<T> {
  let source = await openSource(input);
  try {
    source = await unwrap(source, signal);
    return await parse(source);
  } catch (error) {
    await source.close();
    throw error;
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

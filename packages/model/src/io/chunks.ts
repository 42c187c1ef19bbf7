// Bridges between positional bytes and streams.
import { createSpool as createPlatformSpool } from "#platform";
import { ranges } from "../blocks/steps.ts";
import type { ByteSink, Spool } from "./sink.ts";
import { type ByteSource, readBytes } from "./source.ts";

// Not a re-export: published declarations cannot resolve #platform.
export const createSpool: (name: string) => Promise<Spool> = createPlatformSpool;

/** A source from start to end, in new arrays. */
export async function* chunksOf(
  source: ByteSource,
  chunkBytes: number,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  for (const [offset, length] of ranges(source.size, chunkBytes))
    yield await readBytes(source, offset, length, signal);
}

export async function writeChunks(
  chunks: AsyncIterable<Uint8Array>,
  sink: ByteSink,
  signal?: AbortSignal,
): Promise<void> {
  let offset = 0;
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    await sink.write(offset, chunk);
    offset += chunk.length;
  }
}

/** Temporary storage holding what `fill` writes: a file, or memory where a browser gives none. The caller closes it. */
export async function spooled(name: string, fill: (sink: ByteSink) => Promise<unknown>): Promise<Spool> {
  const spool = await createSpool(name);
  try {
    await fill(spool);
    return spool;
  } catch (error) {
    await spool.close();
    throw error;
  }
}

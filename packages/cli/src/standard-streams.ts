// "-" as a file name. The formats need random access, so both directions go through a temporary file.
import { type ByteSink, type Input, UsageError } from "@sciconv/convert";
import { chunksOf, createSpool, spooled, writeChunks } from "@sciconv/model/internal";
import { writeOut } from "./terminal.ts";

export const STANDARD_STREAM = "-";

export async function withInput<T>(
  name: string,
  signal: AbortSignal,
  use: (input: Input) => Promise<T>,
): Promise<T> {
  if (name !== STANDARD_STREAM) return use(name);
  if (process.stdin.isTTY)
    throw new UsageError("standard input is a terminal", { hint: "Pipe a file in, or name one." });
  const { addAbortSignal } = await import("node:stream");
  const spool = await spooled("(standard input)", (sink) =>
    writeChunks(addAbortSignal(signal, process.stdin), sink),
  );
  try {
    return await use(spool);
  } finally {
    await spool.close();
  }
}

/** Nothing is printed unless `write` succeeds. */
export async function toStandardOutput<T>(
  signal: AbortSignal,
  write: (sink: ByteSink) => Promise<T>,
): Promise<T> {
  if (process.stdout.isTTY)
    throw new UsageError("standard output is a terminal", { hint: "Redirect it, or name a file." });
  const spool = await createSpool("(standard output)");
  try {
    const result = await write(spool);
    for await (const chunk of chunksOf(spool, 1 << 20, signal)) await writeOut(chunk);
    return result;
  } finally {
    await spool.close();
  }
}

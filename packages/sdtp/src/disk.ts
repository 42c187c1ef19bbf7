// Files that must still be there after a power cut.
import { type FileHandle, mkdir, open } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { attempt } from "@sciconv/model/node";

export const CHUNK_BYTES = 1 << 20;

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export async function withHandle<T>(
  path: string,
  flags: "r" | "wx",
  use: (handle: FileHandle) => Promise<T>,
): Promise<T> {
  const handle = await attempt(flags === "r" ? "open" : "create", path, open(path, flags));
  try {
    return await use(handle);
  } finally {
    await attempt("close", path, handle.close());
  }
}

export function syncFile(path: string): Promise<void> {
  return withHandle(path, "r", (handle) => attempt("write", path, handle.sync()));
}

/** Makes the names in a folder durable, on the file systems that have the notion. */
export async function syncFolder(path: string): Promise<void> {
  await syncFile(path).catch((error: Error) => {
    if (!["EINVAL", "ENOTSUP", "EISDIR", "EPERM"].includes(codeOf(error.cause) ?? "")) throw error;
  });
}

export async function makeFolder(path: string): Promise<void> {
  const first = await attempt("create the folder", path, mkdir(resolve(path), { recursive: true }));
  if (first === undefined) return;
  for (let made = resolve(path); made.length >= first.length; made = dirname(made))
    await syncFolder(dirname(made));
}

/** The bytes of a file from its start. Each chunk is overwritten by the next. */
export async function* chunksOf(handle: FileHandle, path: string, size: number): AsyncGenerator<Uint8Array> {
  const buffer = Buffer.allocUnsafe(Math.min(size + 1, CHUNK_BYTES));
  for (let offset = 0; ; ) {
    const { bytesRead } = await attempt("read", path, handle.read(buffer, 0, buffer.length, offset));
    if (bytesRead === 0) return;
    offset += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

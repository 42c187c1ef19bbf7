import type { BigIntStats } from "node:fs";
import { type FileHandle, link, open, realpath, rename, rm, stat } from "node:fs/promises";
import { createRequire as requireFrom } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { IoError, SciconvError, shrank, UnsupportedError } from "../errors.ts";
import type { PendingFile, Spool } from "../io/sink.ts";
import type { OpenSource } from "../io/source.ts";
import { transfer, writeFully } from "./node-calls.ts";
import { FileWriter } from "./node-output/writer.ts";

/** The part of the heap's limit that is for short-lived objects. */
const YOUNG_BYTES = 48 << 20;

let heap: number | undefined;

export function heapBytes(): number {
  // Loaded late, since it would slow every start.
  heap ??= (requireFrom(process.execPath)("node:v8") as typeof import("node:v8")).getHeapStatistics()
    .heap_size_limit;
  return heap - YOUNG_BYTES;
}

export function toPath(location: string | URL): string {
  const text = String(location);
  if (text.startsWith("file://")) return fileURLToPath(text);
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(text)) {
    throw new UnsupportedError("only http and https URLs can be read, and none can be written", {
      file: text,
    });
  }
  return text;
}

export async function attempt<T>(action: string, file: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (cause) {
    if (cause instanceof SciconvError) throw cause;
    const { errno, message } = cause as NodeJS.ErrnoException;
    throw new IoError(`cannot ${action}: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}`, {
      file,
      cause,
    });
  }
}

async function readFully(
  handle: FileHandle,
  file: string,
  offset: number,
  target: Uint8Array,
): Promise<void> {
  for (let done = 0; done < target.length; ) {
    const part = target.subarray(done);
    const bytesRead = await attempt("read", file, transfer("read", handle, part, offset + done));
    if (bytesRead === 0) throw shrank(file, offset + done);
    done += bytesRead;
  }
}

export function statIfAny(path: string): Promise<BigIntStats | undefined> {
  return stat(path, { bigint: true }).catch(() => undefined);
}

function temporaryName(folder: string): string {
  return join(folder, `.sciconv-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

export async function openFile(location: string | URL): Promise<OpenSource> {
  const file = toPath(location);
  // Checked before opening, which would wait for ever on a named pipe.
  const status = await attempt("open", file, stat(file));
  if (status.isDirectory()) throw new IoError("it is a folder, not a file", { file });
  if (!status.isFile()) {
    throw new IoError("it is a pipe or device, not a file", {
      file,
      hint: 'The command line reads standard input as "-".',
    });
  }
  const handle = await attempt("open", file, open(file, "r"));
  return {
    name: file,
    size: status.size,
    read: (offset, target) => readFully(handle, file, offset, target),
    close: () => handle.close(),
  };
}

function alreadyExists(file: string): IoError {
  return new IoError("the output already exists", { file, hint: "Use --force to replace it." });
}

async function checkReplaceable(
  file: string,
  existing: BigIntStats,
  force: boolean,
  inputs: readonly string[],
): Promise<void> {
  for (const input of inputs) {
    const source = await statIfAny(input);
    if (source?.dev === existing.dev && source.ino === existing.ino)
      throw new IoError("the output is the input file", { file, hint: "Choose another name." });
  }
  if (existing.isDirectory())
    throw new IoError("the output is a folder", { file, hint: "Give a file name." });
  if (!existing.isFile()) {
    throw new IoError("the output is a pipe or device", {
      file,
      hint: 'The command line writes standard output as "-".',
    });
  }
  if (!force) throw alreadyExists(file);
}

/** A link, unlike a rename, fails if another process has taken the name meanwhile. */
async function publishNew(temporary: string, file: string): Promise<void> {
  try {
    await link(temporary, file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST" || (await statIfAny(file)))
      throw alreadyExists(file);
    return rename(temporary, file); // Some file systems have no hard links.
  }
  await rm(temporary);
}

export async function createFile(
  location: string | URL,
  force: boolean,
  inputs: readonly string[],
): Promise<PendingFile> {
  const file = toPath(location);
  const existing = await statIfAny(file);
  if (existing) await checkReplaceable(file, existing, force, inputs);
  const target = existing ? await attempt("create", file, realpath(file)) : file;
  const temporary = temporaryName(dirname(target));
  const mode = existing ? Number(existing.mode) & 0o777 : 0o666;
  const handle = await attempt("create", file, open(temporary, "wx", mode));
  const writer = new FileWriter(handle);
  const close = (): Promise<void> => writer.finish().finally(() => handle.close());
  return {
    name: file,
    share() {
      if ((mode & 0o600) !== 0o600) return undefined;
      writer.stayCached();
      return resolve(temporary);
    },
    write: (offset, bytes) => attempt("write", file, writer.write(offset, bytes)),
    finish: () => attempt("write", file, close()),
    async commit() {
      await attempt("write", file, close());
      await attempt("create", file, force ? rename(temporary, target) : publishNew(temporary, target));
    },
    async discard() {
      await close().catch(() => {});
      await rm(temporary, { force: true });
    },
  };
}

export async function createSpool(name: string): Promise<Spool> {
  const path = temporaryName(tmpdir());
  const handle = await attempt("create a temporary file", tmpdir(), open(path, "wx+", 0o600));
  // The handle keeps the bytes, and nothing is left behind however the process ends.
  await attempt("create a temporary file", tmpdir(), rm(path)).catch(async (error: unknown) => {
    await handle.close();
    throw error;
  });
  let size = 0;
  return {
    name,
    get size() {
      return size;
    },
    async write(offset, bytes) {
      await attempt("write", `a temporary file in ${tmpdir()}`, writeFully(handle, offset, bytes));
      size = Math.max(size, offset + bytes.length);
    },
    read: (offset, target) => readFully(handle, name, offset, target),
    close: () => handle.close(),
  };
}

// Takes files into the queues. The slow part, copying and hashing, needs no lock; one transaction then adds all.
import { createHash, randomUUID } from "node:crypto";
import type { BigIntStats } from "node:fs";
import { type FileHandle, rename, rm, stat } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { IoError, UnsupportedError } from "@sciconv/model/internal";
import { attempt } from "@sciconv/model/node";
import type { Database } from "#sqlite";
import { chunksOf, makeFolder, syncFolder, withHandle } from "../disk.ts";
import type { Algorithm } from "../protocol/checksum.ts";
import { MAX_FILE_ID, nameProblem } from "../protocol/file-entry.ts";
import type { Tags } from "../protocol/tags.ts";
import { COPIES, INCOMING, type SharedDatabase } from "../store/database.ts";
import { dateIn, enqueue, type NewFile, takeIds } from "../store/queues.ts";
import { inParallel } from "../tasks.ts";
import type { Subscriber } from "./subscribers.ts";

export interface Source {
  readonly path: string;
  readonly signature: string;
}

interface Consignment {
  readonly sources: readonly Source[];
  readonly recipients: readonly Subscriber[];
  readonly tags: Tags;
  readonly firstFileId: number;
  readonly extraOf?: (index: number) => object | undefined;
  readonly expiryDays?: number;
  readonly inPlace?: boolean;
  readonly signal?: AbortSignal;
  /** Runs in the same transaction. */
  readonly alongside?: (db: Database, files: readonly NewFile[]) => void;
}

interface Measured {
  readonly size: number;
  readonly checksums: Partial<Record<Algorithm, string>>;
}

export const FILES_AT_ONCE = 8;

/** Changes when the file is written to or replaced. */
export function signatureOf({ size, mtimeNs, ino }: BigIntStats): string {
  return `${size}:${mtimeNs}:${ino}`;
}

export async function toSource(path: string): Promise<Source> {
  const status = await attempt("open", path, stat(path, { bigint: true }));
  if (!status.isFile()) throw new IoError("it is not a regular file", { file: path });
  const problem = nameProblem(basename(path));
  if (problem)
    throw new UnsupportedError(`its name cannot be sent: ${problem}`, { file: path, hint: "Rename it." });
  return { path, signature: signatureOf(status) };
}

function measure(
  { path, signature }: Source,
  algorithms: readonly Algorithm[],
  signal: AbortSignal | undefined,
  onChunk?: (chunk: Uint8Array) => Promise<void>,
): Promise<Measured> {
  return withHandle(path, "r", async (handle) => {
    const hashes = algorithms.map((algorithm) => createHash(algorithm));
    const expected = Number.parseInt(signature, 10);
    let size = 0;
    for await (const chunk of chunksOf(handle, path, expected)) {
      signal?.throwIfAborted();
      size += chunk.length;
      if (size > expected) break;
      for (const hash of hashes) hash.update(chunk);
      await onChunk?.(chunk);
    }
    if (size !== expected || signatureOf(await handle.stat({ bigint: true })) !== signature)
      throw new IoError("it changed while it was being staged", {
        file: path,
        hint: "Stage it when it is complete.",
      });
    const checksums = algorithms.map((algorithm, index) => [
      algorithm,
      `${algorithm}:${hashes[index].digest("hex")}`,
    ]);
    return { size, checksums: Object.fromEntries(checksums) };
  });
}

function measureAll(
  { sources, recipients, inPlace, signal }: Consignment,
  copies: string,
): Promise<Measured[]> {
  const algorithms = [...new Set(recipients.map(({ checksum }) => checksum))];
  return inParallel(sources, FILES_AT_ONCE, (source, index) => {
    if (inPlace) return measure(source, algorithms, signal);
    const path = join(copies, String(index));
    return withHandle(path, "wx", async (copy: FileHandle) => {
      const measured = await measure(source, algorithms, signal, (chunk) =>
        attempt("write", path, copy.writeFile(chunk)),
      );
      await attempt("write", path, copy.sync());
      return measured;
    });
  });
}

/** All of the files or none, with consecutive ids. */
export async function takeIn(store: SharedDatabase, consignment: Consignment): Promise<NewFile[]> {
  const { sources, recipients, tags, inPlace = false, signal } = consignment;
  const copies = join(store.folder, INCOMING, randomUUID());
  await makeFolder(copies);
  try {
    const measured = await measureAll(consignment, copies);
    await syncFolder(copies);
    return await store.transaction(async (db) => {
      signal?.throwIfAborted();
      const first = takeIds(db, sources.length, consignment.firstFileId);
      if (first + sources.length - 1 > MAX_FILE_ID)
        throw new UnsupportedError("the file ids of 15 digits are used up", { file: store.folder });
      const home = join(store.folder, COPIES, String(first));
      // It exists only if a crash kept an earlier transaction from taking this id.
      await rm(home, { recursive: true, force: true });
      if (!inPlace) {
        await rename(copies, home);
        await syncFolder(join(store.folder, COPIES));
      }
      const lastDays = recipients.map(({ expiryDays }) => dateIn(consignment.expiryDays ?? expiryDays));
      const files = sources.map(
        ({ path }, index): NewFile => ({
          fileid: first + index,
          name: basename(path),
          size: measured[index].size,
          path: inPlace ? resolve(path) : `${COPIES}/${first}/${index}`,
          isCopy: !inPlace,
          tags,
          extra: consignment.extraOf?.(index),
          queues: recipients.map(({ name, checksum }, at) => ({
            subscriber: name,
            expires: lastDays[at],
            checksum: String(measured[index].checksums[checksum]),
          })),
        }),
      );
      enqueue(db, files);
      consignment.alongside?.(db, files);
      return files;
    });
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    await rm(copies, { recursive: true, force: true });
  }
}

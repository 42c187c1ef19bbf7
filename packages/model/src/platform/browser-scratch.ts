// Temporary files in a browser's origin-private file system. A worker can be ended at any moment, so each file
// has a Web Lock of its name while it is wanted, and a sweep removes those that have none.
import { IoError, shrank } from "../errors.ts";

/** The parts of the web's interfaces that are used here. Node's declarations lack them. */
interface Access {
  read(target: Uint8Array, options: { at: number }): number;
  write(bytes: Uint8Array, options: { at: number }): number;
  truncate(size: number): void;
  close(): void;
}

interface Folder {
  getDirectoryHandle(name: string, options: { create: true }): Promise<Folder>;
  getFileHandle(
    name: string,
    options: { create: true },
  ): Promise<{ createSyncAccessHandle(): Promise<Access>; getFile(): Promise<Blob> }>;
  removeEntry(name: string): Promise<void>;
  keys(): AsyncIterable<string>;
}

interface Locks {
  request(name: string, options: object, use: (lock: object | null) => unknown): Promise<void>;
}

interface Browser {
  readonly navigator: { readonly locks: Locks; readonly storage: { getDirectory(): Promise<Folder> } };
}

/** The name of a temporary file that no sweep will take. */
export interface Reservation {
  readonly id: string;
  /** Removes the file. */
  release(): Promise<void>;
}

/** Its calls return when they are done, so WebAssembly can make them too. */
export interface ScratchFile {
  size(): number;
  read(offset: number, target: Uint8Array): void;
  write(offset: number, bytes: Uint8Array): void;
  truncate(size: number): void;
  close(): Promise<void>;
  /** Closes it. The Blob reads from the disk, for as long as the reservation lasts. */
  toBlob(): Promise<Blob>;
}

const FOLDER = "sciconv-scratch";

/** Undefined on pages that are not secure, and in some private windows. */
async function storage(): Promise<{ folder: Folder; locks: Locks } | undefined> {
  try {
    const { locks, storage } = (globalThis as unknown as Browser).navigator;
    const folder = await (await storage.getDirectory()).getDirectoryHandle(FOLDER, { create: true });
    return locks && { folder, locks };
  } catch {
    return undefined;
  }
}

/** One that a dying worker still has open is left to the next sweep. */
function remove(folder: Folder, id: string): Promise<void> {
  return folder.removeEntry(id).catch(() => {});
}

/** Removes what closed tabs and ended workers have left. */
export async function sweepScratch(): Promise<void> {
  const { folder, locks } = (await storage()) ?? {};
  if (!folder || !locks) return;
  const ids: string[] = [];
  for await (const id of folder.keys()) ids.push(id);
  for (const id of ids) await locks.request(id, { ifAvailable: true }, (lock) => lock && remove(folder, id));
}

export async function reserveScratch(): Promise<Reservation | undefined> {
  const { folder, locks } = (await storage()) ?? {};
  if (!folder || !locks) return undefined;
  const id = `sciconv-${crypto.randomUUID()}`;
  return new Promise((resolve) => {
    const hold = (): Promise<void> =>
      new Promise((unlock) => resolve({ id, release: () => remove(folder, id).then(unlock) }));
    locks.request(id, {}, hold).catch(() => resolve(undefined));
  });
}

function noRoom(cause?: unknown): IoError {
  return new IoError("cannot write a temporary file: the browser has no more room for this page", {
    hint: "Free some disk space. A private window has little room.",
    cause,
  });
}

function changing<T>(change: () => T): T {
  try {
    return change();
  } catch (cause) {
    if ((cause as Error).name === "QuotaExceededError") throw noRoom(cause);
    throw new IoError(`cannot write a temporary file: ${(cause as Error).message}`, { cause });
  }
}

/** Undefined outside a dedicated worker, since only those can write in place. */
export async function openScratch(id: string): Promise<ScratchFile | undefined> {
  const handle = await (await storage())?.folder.getFileHandle(id, { create: true }).catch(() => undefined);
  const access = await handle?.createSyncAccessHandle?.().catch(() => undefined);
  if (!handle || !access) return undefined;
  let size = 0;
  return {
    size: () => size,
    read(offset, target) {
      const count = access.read(target, { at: offset });
      if (count !== target.length) throw shrank("a temporary file", offset + count);
    },
    write(offset, bytes) {
      if (bytes.length === 0) return;
      // A full disk may show only in the count.
      if (changing(() => access.write(bytes, { at: offset })) !== bytes.length) throw noRoom();
      size = Math.max(size, offset + bytes.length);
    },
    truncate(length) {
      changing(() => access.truncate(length));
      size = length;
    },
    close: async () => access.close(),
    async toBlob() {
      access.close();
      const blob = await handle.getFile();
      if (blob.size !== size) throw noRoom();
      return blob;
    },
  };
}

/** A new file that closing removes, if the browser gives one. */
export async function createScratch(): Promise<Omit<ScratchFile, "toBlob"> | undefined> {
  await sweepScratch();
  const reservation = await reserveScratch();
  const file = reservation && (await openScratch(reservation.id));
  if (file) return { ...file, close: () => file.close().then(reservation.release) };
  await reservation?.release();
  return undefined;
}

// The HDF5 C library as WebAssembly. It is 4 MB, so it is loaded only to write.
import { type ByteSink, type ByteSource, IoError, SciconvError } from "@sciconv/model/internal";
import type { ready } from "h5wasm";
import { importH5wasm, moveToDisk, temporaryFolder } from "#platform";
import { CLASSES } from "../message/datatype.ts";
import { watchWrites } from "./write-faults.ts";

export type Library = Awaited<typeof ready>;
type Declaration = Parameters<Library["create_dataset"]>[3];

const READ_WRITE = 0o2;
const CREATE_NEW = 0o300;

class NoRoom extends Error {}

export async function loadLibrary(): Promise<Library> {
  const library = await (await importH5wasm()).ready;
  // By default it prints its errors and carries on.
  library.activate_throwing_error_handler();
  return library;
}

/** As Node words them, for the failures that users meet. */
const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  ENOSPC: "no space left on device",
  EDQUOT: "disk quota exceeded",
  EFBIG: "file too large",
};

/** Our error for one of the library or its file system, in writing `file`. Any other is returned as it is. */
export function libraryError(cause: unknown, file: string): unknown {
  if (cause instanceof SciconvError) return cause;
  const { name, message = "", code } = (cause ?? {}) as { name?: string; message?: string; code?: string };
  const failed = (reason = "the HDF5 library failed"): IoError =>
    new IoError(`cannot write: ${reason}`, { file, cause });
  if (cause instanceof NoRoom) return failed(message);
  if (name === "ErrnoError") return failed(SYSTEM_ERRORS[code ?? ""] ?? code ?? message);
  // When closing a file fails, the library's handler is left with nothing to say.
  if (message === "" && (cause as object | undefined)?.constructor === Error) return failed();
  if (!message.startsWith("HDF5-DIAG")) return cause;
  return failed(
    /error message = '([^']*)'/.exec(message)?.[1] ?? [...message.matchAll(/\(\): (.*)/g)].at(-1)?.[1],
  );
}

/** A type and shape, as h5wasm takes them. */
export function declared(
  kind: (typeof CLASSES)[number],
  size: number,
  shape: readonly number[],
  more: object = {},
): Declaration {
  const type = CLASSES.indexOf(kind);
  return {
    type,
    size,
    shape: shape.map(BigInt),
    maxshape: null,
    littleEndian: true,
    signed: false,
    vlen: false,
    total_size: 0,
    ...more,
  };
}

export function allocate(library: Library, length: number): number {
  const pointer = length < 2 ** 31 ? library._malloc(Math.max(1, length)) >>> 0 : 0;
  if (pointer === 0) throw new NoRoom(`h5wasm has no room for ${length} bytes`);
  return pointer;
}

/** Runs `use` on a copy of the bytes in the library's memory. */
export function withBytes(library: Library, bytes: Uint8Array, use: (pointer: bigint) => unknown): void {
  const pointer = allocate(library, bytes.length);
  try {
    library.HEAPU8.set(bytes, pointer);
    use(BigInt(pointer));
  } finally {
    library._free(pointer);
  }
}

/** A file that the library can open by its name. It is on disk, unless a browser gives no storage. */
export interface LibraryFile extends ByteSource, ByteSink {
  /** Throws if a write has failed. The library itself is not told. */
  check(): void;
  /** After an error of its own the library may never let go of the file, so removing it would not free its space. */
  empty(): void;
  close(): Promise<void>;
}

/** Opens a file that exists. Without a path it makes a temporary one, which closing removes. */
export async function openLibraryFile(library: Library, existing?: string): Promise<LibraryFile> {
  const { FS } = library;
  const name = existing ?? `${temporaryFolder()}/.sciconv-${Math.random().toString(36).slice(2)}.tmp`;
  const flags = existing === undefined ? READ_WRITE | CREATE_NEW : READ_WRITE;
  // The declarations know flags only as strings, which cannot say "new".
  const stream = FS.open(name, flags as unknown as string, 0o600);
  const remove = await moveToDisk(stream);
  const faults = watchWrites(library, name);
  return {
    name,
    get size() {
      return FS.stat(name).size;
    },
    async read(offset, target) {
      if (FS.read(stream, target, 0, target.length, offset) !== target.length)
        throw new IoError("the HDF5 output shrank while it was being written");
    },
    async write(offset, bytes) {
      for (let done = 0; done < bytes.length; )
        done += FS.write(stream, bytes, done, bytes.length - done, offset + done);
      faults.check();
    },
    check: faults.check,
    empty: () => FS.truncate(name, 0),
    async close() {
      faults.release();
      FS.close(stream);
      if (existing === undefined) FS.unlink(name);
      await remove?.();
    },
  };
}

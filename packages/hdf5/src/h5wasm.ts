// The HDF5 C library as WebAssembly. It is 4 MB, so it is loaded only to write.
import type { Spool } from "@sciconv/model/internal";
import type { ready } from "h5wasm";
import { importH5wasm, temporaryFolder } from "#platform";

export type Library = Awaited<typeof ready>;

const READ_WRITE = 0o2;
const CREATE_NEW = 0o300;

export async function loadLibrary(): Promise<Library> {
  const library = await (await importH5wasm()).ready;
  // By default it prints its errors and carries on.
  library.activate_throwing_error_handler();
  return library;
}

/** Runs `use` on that many bytes of the library's memory. */
export function withMemory<T>(library: Library, length: number, use: (pointer: number) => T): T {
  const pointer = library._malloc(Math.max(1, length)) >>> 0;
  if (pointer === 0) throw new RangeError(`h5wasm has no room for ${length} bytes`);
  try {
    return use(pointer);
  } finally {
    library._free(pointer);
  }
}

/** A file that the library can open by its path: on disk in Node, in memory in browsers. */
export interface LibraryFile extends Spool {
  readonly path: string;
}

/** Opens a file that exists. Without a path it makes a temporary one, which closing removes. */
export function openLibraryFile({ FS }: Library, existing?: string): LibraryFile {
  const path = existing ?? `${temporaryFolder()}/.sciconv-${crypto.randomUUID()}.tmp`;
  const flags = existing === undefined ? READ_WRITE | CREATE_NEW : READ_WRITE;
  // The declarations know flags only as strings, which cannot say "new".
  const stream = FS.open(path, flags as unknown as string, 0o600);
  return {
    name: path,
    path,
    get size() {
      return FS.stat(path).size;
    },
    async read(offset, target) {
      if (FS.read(stream, target, 0, target.length, offset) !== target.length)
        throw new Error("a short read");
    },
    async write(offset, bytes) {
      for (let done = 0; done < bytes.length; )
        done += FS.write(stream, bytes, done, bytes.length - done, offset + done);
    },
    async close() {
      FS.close(stream);
      if (existing === undefined) FS.unlink(path);
    },
  };
}

// Carries out a plan with h5wasm.

import {
  BATCH_BYTES,
  type ByteSink,
  checkpoint,
  chunksOf,
  fileBehind,
  type Link,
  listBytes,
  product,
  scanArrays,
  viewOf,
  type WriteOptions,
  weightOf,
  writeChunks,
} from "@sciconv/model/internal";
import { temporaryFolder } from "#platform";
import type { Hdf5Variant } from "../netcdf4.ts";
import { readSuperblock } from "../superblock.ts";
import { attachScales } from "./attach.ts";
import { writeAttribute } from "./attributes.ts";
import { hasLists } from "./datatypes.ts";
import { describe, redescribe } from "./description.ts";
import { finishObject, stateEnd } from "./finish.ts";
import {
  declared,
  type Library,
  type LibraryFile,
  libraryError,
  loadLibrary,
  openLibraryFile,
} from "./h5wasm.ts";
import { writeLists } from "./lists.ts";
import type { Plan } from "./plan.ts";
import { keepsOrder } from "./rules.ts";
import { appendValues, type Filled, type Watch } from "./values.ts";

interface Job extends WriteOptions {
  readonly plan: Plan;
  readonly variant: Hdf5Variant;
  readonly links: readonly Link[];
}

/** Only structures of HDF5 1.8 are used, which every netCDF-4 library reads. */
async function withOpen<T>(
  library: Library,
  { name, check }: LibraryFile,
  mode: number,
  [root]: Plan["groups"],
  work: (id: bigint) => Promise<T>,
): Promise<T> {
  const id = library.open(
    name,
    mode,
    keepsOrder(root.attributes),
    library.H5F_LIBVER_V18,
    library.H5F_LIBVER_V18,
  );
  const result = await work(id).catch((error: unknown) => {
    try {
      library.close_file(id);
    } catch {
      // The first error is the one that matters.
    }
    throw error;
  });
  library.close_file(id);
  check();
  return result;
}

/** Returns the address of every object's header, the datasets' first. */
async function createObjects(
  library: Library,
  file: LibraryFile,
  { plan: { groups, datasets }, signal }: Job,
): Promise<number[]> {
  const descriptions = datasets.map(describe);
  const addresses = await withOpen(library, file, library.H5F_ACC_TRUNC, groups, async (id) => {
    for (const { path, attributes } of groups.slice(1)) {
      await checkpoint(signal);
      library.create_group(id, path, keepsOrder(attributes));
    }
    for (const [index, { path }] of datasets.entries()) {
      await checkpoint(signal);
      // The length of the member's name is what makes room for the description.
      const member = declared("integer", 1, [], { name: "x".repeat(descriptions[index].length), offset: 0 });
      const compound_type = { nmembers: 1, members: [member] };
      library.create_dataset(
        id,
        path,
        0n,
        declared("compound", 1, [0], { compound_type, track_order: true }),
      );
    }
    // A reference is the address of the header. Despite its declaration, it comes as a plain array.
    const references = [...datasets, ...groups].map(({ path }) =>
      Uint8Array.from(library.create_object_reference(id, path)),
    );
    return references.map((bytes) => Number(viewOf(bytes).getBigUint64(0, true)));
  });
  const { storage } = await readSuperblock(file, 0);
  for (const [index, description] of descriptions.entries()) {
    await checkpoint(signal);
    await redescribe(storage, addresses[index], description, file);
  }
  return addresses;
}

async function annotate(
  library: Library,
  id: bigint,
  { plan: { groups, datasets }, variant, links, signal }: Job,
): Promise<void> {
  await attachScales(library, id, datasets, signal);
  for (const { path, attributes } of [...groups, ...datasets]) {
    for (const [name, attribute] of attributes) {
      await checkpoint(signal);
      writeAttribute(library, id, path, name, attribute, variant);
    }
  }
  for (const { path, kind, target, file = "" } of links) {
    if (kind === "external") library.create_external_link(id, file, target, path);
    else library[kind === "soft" ? "create_soft_link" : "create_hard_link"](id, target, path);
  }
}

function writeWithLists(
  library: Library,
  file: LibraryFile,
  id: bigint,
  datasets: Filled[],
  { signal, advance }: Watch,
): Promise<void> {
  return scanArrays(
    datasets.map((dataset) => ({ ...dataset.values, dataset })),
    async ({ dataset }, block, _batch, first, count) => {
      await writeLists(library, id, dataset, { block, first, count }, signal);
      file.check();
      advance(weightOf(dataset.type) * count, listBytes(dataset.type, block));
    },
    // Space is given out as it is asked for, so only one order of writing gives the same bytes every time.
    { signal, ordered: true },
  );
}

function watchOf(datasets: readonly Filled[], { signal, onProgress }: Job): Watch {
  let total = datasets.reduce((sum, { type, shape }) => sum + weightOf(type) * product(shape), 0);
  let done = 0;
  return {
    signal,
    advance(bytes, items = 0) {
      total += items;
      done += bytes + items;
      onProgress?.({ done, total });
    },
  };
}

/** The library writes to the output's own file if it has one. Otherwise its file is copied to the sink. */
export async function writeFile(job: Job, sink: ByteSink): Promise<void> {
  const library = await loadLibrary();
  const output = fileBehind(sink);
  const path = output?.share();
  const { datasets } = job.plan;
  const filled = datasets.filter((it): it is Filled => it.values !== undefined && product(it.shape) > 0);
  const watch = watchOf(filled, job);
  let file: LibraryFile | undefined;
  try {
    const opened = await openLibraryFile(library, path);
    file = opened;
    const addresses = await createObjects(library, file, job);
    await withOpen(library, file, library.H5F_ACC_RDWR, job.plan.groups, async (id) => {
      await annotate(library, id, job);
      await writeWithLists(
        library,
        opened,
        id,
        filled.filter(({ type }) => hasLists(type)),
        watch,
      );
    });
    const { storage } = await readSuperblock(file, 0);
    const values = await appendValues(
      filled.filter(({ type }) => !hasLists(type)),
      sink,
      storage.expectedSize,
      watch,
    );
    for (const [index, address] of addresses.entries()) {
      await checkpoint(job.signal);
      await finishObject(storage, address, values.addresses.get(datasets[index]?.path), file);
    }
    await stateEnd(file, values.end);
    if (path === undefined) await writeChunks(chunksOf(file, BATCH_BYTES, job.signal), sink, job.signal);
  } catch (error) {
    file?.empty();
    throw libraryError(error, path && output ? output.name : `a temporary file in ${temporaryFolder()}`);
  } finally {
    await file?.close();
  }
}

import { openWith } from "@sciconv/codecs";
import {
  createDataset,
  type Dataset,
  guardOf,
  type Input,
  type Link,
  type NamedType,
  type OpenOptions,
  type OpenSource,
} from "@sciconv/model/internal";
import { Family } from "./family.ts";
import { StoredFile } from "./file.ts";
import type { Hdf5Variant } from "./netcdf4.ts";
import type { Notes } from "./notes.ts";
import { contentsOf } from "./view/contents.ts";
import { walk } from "./view/walk.ts";

/** An HDF5 or netCDF-4 file. */
export interface Hdf5File extends Dataset {
  /** `netcdf4` if the file bears the marks of a netCDF library. */
  readonly format: Hdf5Variant;
  /** The further names of objects, and the links that lead nowhere or to other files. */
  readonly links: readonly Link[];
  /** The types that are stored under names of their own. */
  readonly types: readonly NamedType[];
}

/** Opens an HDF5 or netCDF-4 file, also inside gzip or bzip2. Only metadata is read. */
export function openHdf5(input: Input, options: OpenOptions = {}): Promise<Hdf5File> {
  return openWith(input, options, (source) => readHdf5(source, options));
}

function warnOfState({ superblock, storage, family: { warnings } }: StoredFile): void {
  const { source, expectedSize } = storage;
  if (superblock.stillOpen)
    warnings.add("/", "it is marked as open for writing: its writer is still at work, or did not finish");
  if (superblock.hasDriver)
    warnings.add("/", "it was written as one of a set of files, whose other members are not read");
  if (source.size < expectedSize)
    warnings.add("/", `the file is cut short: it should have ${expectedSize} bytes but has ${source.size}`);
}

export async function readHdf5(source: OpenSource, options: OpenOptions): Promise<Hdf5File> {
  const family = new Family(options, guardOf(source));
  try {
    const file = await StoredFile.open(source, family);
    warnOfState(file);
    const tree = await walk(file);
    const contents = await contentsOf(tree);
    const { variant, root, types } = contents;
    const { links, refused } = tree;
    for (const { path, error } of refused)
      family.warnings.add(
        path,
        error.offset === undefined ? error.reason : `byte ${error.offset}: ${error.reason}`,
      );
    for (const { path } of types.filter(({ attributes }) => attributes.size > 0))
      family.warnings.add(path, "the attributes of a named type can be read, but are not converted", true);
    const notes: Notes = { ...contents.notes, links: links.length > 0 ? [...links] : undefined };
    const dataset = createDataset({
      ...root,
      origin: { format: variant, notes: async () => notes },
      file: source.name,
      guard: guardOf(source),
      warnings: family.warnings.entries,
      refused,
      close: () => family.close().finally(() => source.close()),
    });
    return { ...dataset, format: variant, links, types };
  } catch (error) {
    await family.close();
    throw error;
  }
}

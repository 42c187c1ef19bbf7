import { openWith } from "@sciconv/codecs";
import {
  createDataset,
  type Dataset,
  guardOf,
  type Input,
  type OpenOptions,
  type OpenSource,
  WarningLog,
} from "@sciconv/model/internal";
import type { Warn } from "./contents.ts";
import { describeContents } from "./describe/contents.ts";
import { MARKER_BYTES, type MasterHeader } from "./headers/layouts.ts";
import { readHeaders } from "./headers/read.ts";
import { dataEnd, readContents } from "./read.ts";

/** An MDV file as a CF dataset: a variable for each field, then their coordinates. */
export interface MdvFile extends Dataset {
  readonly format: "mdv";
}

/** Opens an MDV file, also inside gzip or bzip2, as a CF dataset. No field's values are read. */
export function openMdv(input: Input, options: OpenOptions = {}): Promise<MdvFile> {
  return openWith(input, options, (source) => readMdv(source, options.signal));
}

/** What is wrong, if the header claims an order of cells other than the only one that MDV allows. */
export function oddOrdering({ grid_orientation, data_ordering }: MasterHeader): string | undefined {
  if ((grid_orientation === 0 || grid_orientation === 1) && data_ordering === 0) return undefined;
  return `grid_orientation is ${grid_orientation} and data_ordering ${data_ordering}, not 1 and 0; the cells are read from the south-west, x fastest, all the same`;
}

export async function readMdv(source: OpenSource, signal?: AbortSignal): Promise<MdvFile> {
  const warnings = new WarningLog();
  const warn: Warn = (path, message) => warnings.add(path, message);
  const headers = await readHeaders(source, signal);
  const contents = await readContents(source, headers, warn, signal);
  const ordering = oddOrdering(headers.master);
  if (ordering) warn("/", ordering);
  const end = dataEnd(headers);
  const stray = source.size - end - MARKER_BYTES;
  if (end > 0 && stray > 0 && contents.refused.length === 0)
    warnings.add(
      "/",
      `${stray} bytes at the end belong to no field or chunk, and are not carried over`,
      true,
    );
  const dataset = createDataset({
    ...describeContents(contents, warn),
    file: source.name,
    guard: guardOf(source),
    warnings: warnings.entries,
    refused: contents.refused,
    async close() {
      for (const { volume } of contents.fields) await volume.close?.();
      await source.close();
    },
  });
  return { ...dataset, format: "mdv" };
}

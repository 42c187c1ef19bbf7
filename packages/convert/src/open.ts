import { openWith } from "@sciconv/codecs";
import type { Dataset, Input, OpenOptions } from "@sciconv/model/internal";
import { formatOf } from "./formats/registry.ts";

export function isDataset(input: unknown): input is Dataset {
  return typeof input === "object" && input !== null && "variables" in input;
}

/** Opens a file of any supported format, told by its content. Only metadata is read. Close it when done. */
export function open(input: Input, options: OpenOptions = {}): Promise<Dataset> {
  const { signal } = options;
  return openWith(input, options, async (source) => {
    const [format] = await formatOf(source, signal);
    const dataset = await format.open(source, signal, options);
    return source.wrapper ? Object.assign(dataset, { storage: { filters: [source.wrapper] } }) : dataset;
  });
}

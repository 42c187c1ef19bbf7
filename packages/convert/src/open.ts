import { openWith } from "@sciconv/codecs";
import { type Dataset, type Input, type OpenOptions, readUpTo, wrongFormat } from "@sciconv/model/internal";
import { FORMATS } from "./formats/registry.ts";

/** Opens a file of any supported format, told by its content. Only metadata is read. Close it when done. */
export function open(input: Input, { signal }: OpenOptions = {}): Promise<Dataset> {
  return openWith(input, signal, async (source) => {
    const head = await readUpTo(source, 0, 16, signal);
    const format = FORMATS.find((candidate) => candidate.recognises(head));
    if (!format) throw await wrongFormat(source, "a FITS or netCDF classic file");
    return format.open(source, signal);
  });
}

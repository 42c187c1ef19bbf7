import {
  type ByteSink,
  type Dataset,
  fromBase64,
  type Output,
  type PlacedArray,
  UsageError,
  type WriteOptions,
  withProgress,
  writeArrays,
  writeDataset,
  writeFiller,
  writeRecords,
} from "@sciconv/model/internal";
import { encodeHeader } from "./header/encode.ts";
import { layoutOf, type Slab, standardPadding } from "./layout.ts";
import { loadNotes } from "./notes.ts";
import { plainestVariant, planFile } from "./plan.ts";
import { isVariant, type NetcdfVariant } from "./variant.ts";

/** The options of `writeNetcdf`. */
export interface WriteNetcdfOptions extends WriteOptions {
  /** Default: the variant that the dataset was read from, else CDF-2 if it fits, else CDF-5. */
  readonly variant?: NetcdfVariant;
}

/** Writes a dataset that netCDF classic can hold as it is. For any other, use `convert`. */
export async function writeNetcdf(
  dataset: Dataset,
  output: Output,
  options: WriteNetcdfOptions = {},
): Promise<void> {
  const variant = options.variant ?? (isVariant(dataset.format) ? dataset.format : plainestVariant(dataset));
  if (!isVariant(variant)) throw new UsageError(`variant must be cdf1, cdf2 or cdf5, not ${variant}`);
  await writeDataset(dataset, output, options, (sink) => writeFile(dataset, sink, variant, options));
}

async function writeFile(
  dataset: Dataset,
  output: ByteSink,
  variant: NetcdfVariant,
  options: WriteOptions,
): Promise<void> {
  const { signal } = options;
  const notes = (await loadNotes(dataset.origin, signal)) ?? undefined;
  const { header, end } = planFile(dataset, variant, notes);
  const { fixed, perRecord, recordStart, recordBytes } = layoutOf(header);
  // Validators object to bytes after the data, so only a file in its original variant gets them back.
  const [tailBytes, tail] = (notes?.variant === variant && notes.tail) || [0, ""];
  const sink = withProgress(output, end + tailBytes, options.onProgress);
  const destination = { sink, order: "big", signal } as const;

  const oddPadding = new Map(notes?.padding);
  const paddingOf = (slab: Slab): Uint8Array => {
    const noted = fromBase64(oddPadding.get(slab.variable.name) ?? "");
    return noted.length === slab.padding ? noted : standardPadding(slab);
  };
  const placed = ({ index, variable }: Slab, base: number): PlacedArray => ({
    ...dataset.variables[index],
    offset: variable.begin - base,
  });

  const headerBytes = encodeHeader(header);
  await sink.write(0, headerBytes);
  const gaps = new Map(notes?.gaps);
  for (const { variable } of [...fixed, ...perRecord.slice(0, 1)]) {
    const [length, filler] = gaps.get(variable.name) ?? [0, ""];
    await writeFiller(sink, variable.begin - length, length, filler);
  }
  await writeArrays(
    fixed.map((slab) => placed(slab, 0)),
    destination,
  );
  for (const slab of fixed.filter(({ padding }) => padding > 0)) {
    await sink.write(slab.variable.begin + slab.bytes, paddingOf(slab));
  }
  await writeRecords(
    {
      offset: recordStart,
      count: header.records,
      bytes: recordBytes,
      fields: perRecord.map((slab) => placed(slab, recordStart)),
      padding: perRecord
        .filter(({ padding }) => padding > 0)
        .map((slab) => ({ offset: slab.variable.begin - recordStart + slab.bytes, bytes: paddingOf(slab) })),
    },
    destination,
  );
  await writeFiller(sink, end, tailBytes, tail);
}

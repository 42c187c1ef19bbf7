import {
  type ByteSink,
  type Dataset,
  misfit,
  type Output,
  UnsupportedError,
  type WriteOptions,
  writeArrays,
  writeDataset,
} from "@sciconv/model/internal";
import type { Contents } from "./contents.ts";
import {
  type ChunkHeader,
  frameOf,
  type HeaderKind,
  type Headers,
  headerBytes,
  MARKER_BYTES,
} from "./headers/layouts.ts";
import { encodeStruct } from "./headers/struct.ts";
import { checkCompression, type MdvCompression } from "./options.ts";
import { type Plan, planContents } from "./plan/contents.ts";
import type { Planning } from "./plan/context.ts";
import { leftoversOf } from "./plan/leftovers.ts";
import { writeFields, writeMarkers } from "./planes/write.ts";

/** The options of `writeMdv`. */
export interface WriteMdvOptions extends WriteOptions {
  /** Default: gzip, unless the field was read from MDV with one of the others. */
  readonly compress?: MdvCompression;
}

async function planAsItIs(dataset: Dataset, { compress, signal }: WriteMdvOptions): Promise<Plan> {
  const placeOf = (variable: { name: string } | undefined): string =>
    variable ? `variable ${variable.name}` : "the dataset";
  const [child] = [...dataset.tables, ...dataset.groups];
  if (child) throw misfit(child.name, "MDV has no tables or groups");
  const report: Planning["report"] = (kind, variable, message) => {
    if (kind !== "changed") throw misfit(placeOf(variable), message);
  };
  const plan = await planContents(dataset, compress, { signal, lossy: false, report });
  const { variables, attributes } = leftoversOf(dataset, plan);
  if (variables.length > 0)
    throw misfit(placeOf(variables[0]), "it is neither a grid nor a coordinate of one");
  const fields = new Set(plan.fields.map(({ variable }) => variable));
  const dropped = attributes.find(({ owner }) => !owner || fields.has(owner));
  if (dropped) throw misfit(placeOf(dropped.owner), `MDV cannot hold its attribute ${dropped.name} as it is`);
  return plan;
}

/** Writes CF grids of one time that MDV can hold as they are, such as `openMdv` gives. For any others, use `convert`. */
export async function writeMdv(
  dataset: Dataset,
  output: Output,
  options: WriteMdvOptions = {},
): Promise<void> {
  checkCompression(options.compress);
  await writeDataset(dataset, output, options, async (sink) =>
    writeContents(await planAsItIs(dataset, options), sink, options),
  );
}

/** The 32-bit headers' offsets are signed. */
function within2GiB(sink: ByteSink): ByteSink {
  return {
    async write(offset, bytes) {
      if (offset + bytes.length < 2 ** 31) return sink.write(offset, bytes);
      throw new UnsupportedError("an MDV file must be smaller than 2 GiB", {
        hint: "Convert part of the data, with --select or --slice.",
      });
    },
  };
}

/** In LROSE's order: master, field, vlevel and chunk headers, then each field and chunk as a FORTRAN record. */
export async function writeContents(
  contents: Contents,
  output: ByteSink,
  options: WriteOptions,
): Promise<void> {
  const { variant, fields, chunks } = contents;
  const sink = variant.wide ? output : within2GiB(output);
  const vlevels = fields.flatMap(({ vlevel }) => vlevel ?? []);
  const field_hdr_offset = headerBytes(variant, "master");
  const vlevel_hdr_offset = field_hdr_offset + fields.length * headerBytes(variant, "field");
  const chunk_hdr_offset = vlevel_hdr_offset + vlevels.length * headerBytes(variant, "vlevel");
  const start = chunk_hdr_offset + chunks.length * headerBytes(variant, "chunk") + MARKER_BYTES;

  let { headers, next } = await writeFields(fields, start, sink, options);
  const chunkHeaders: ChunkHeader[] = [];
  for (const { header, data } of chunks) {
    if (data instanceof Uint8Array) await sink.write(next, data);
    else await writeArrays([{ ...data, offset: next }], { sink, order: "big", signal: options.signal });
    chunkHeaders.push({ ...header, chunk_data_offset: next });
    next = await writeMarkers(sink, next, header.size);
  }

  const put = async <Kind extends HeaderKind>(
    kind: Kind,
    offset: number,
    list: readonly Headers[Kind][],
  ): Promise<void> => {
    for (const [index, header] of list.entries()) {
      const bytes = encodeStruct<Headers[Kind]>(variant.layouts[kind], {
        ...header,
        ...frameOf(variant, kind),
      });
      await sink.write(offset + index * bytes.length, bytes);
    }
  };
  await put("master", 0, [
    { ...contents.master, n_chunks: chunks.length, field_hdr_offset, vlevel_hdr_offset, chunk_hdr_offset },
  ]);
  await put("field", field_hdr_offset, headers);
  await put("vlevel", vlevel_hdr_offset, vlevels);
  await put("chunk", chunk_hdr_offset, chunkHeaders);
}

// What a file's bytes say beyond the model: its variant, spare room, and unusual padding.
import {
  type ByteSource,
  checkedNotes,
  FillerReader,
  MAX_FILLER_BYTES,
  type Origin,
  readUpTo,
  sameBytes,
  toBase64,
  type WarningLog,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Header, namedItems } from "./header/header.ts";
import { type Layout, type Slab, standardPadding } from "./layout.ts";
import { VARIANT_NAMES } from "./variant.ts";

export const NETCDF_ORIGIN = "netcdf";

const gap = /* @__PURE__ */ z.lazy(() => z.tuple([z.int().check(z.gte(0)), z.base64()]));

// This is stored in residue: later versions must go on reading it.
const schema = /* @__PURE__ */ z.lazy(() =>
  z.object({
    variant: z.optional(z.enum(VARIANT_NAMES)),
    /** The variant is to be remembered even in a file of another variant. */
    lasting: z.optional(z.literal(true)),
    /** Unused bytes ahead of a variable. */
    gaps: z.optional(z.array(z.tuple([z.string(), gap]))),
    /** Unused bytes at the end. */
    tail: z.optional(gap),
    /** Padding that is not the variable's fill value. */
    padding: z.optional(z.array(z.tuple([z.string(), z.base64()]))),
    /** Names stored with a NUL in them, by the keys of `namedItems`. */
    spellings: z.optional(z.array(z.tuple([z.string(), z.base64()]))),
    /** Variables whose `vsize` was not rounded up. */
    exactSize: z.optional(z.array(z.string())),
    /** Variables that carry `_Unsigned` although their stored type is unsigned already. */
    storedUnsigned: z.optional(z.array(z.string())),
  }),
);

export type Notes = z.infer<typeof schema>;
type Gap = z.infer<typeof gap>;

function unusedBytes({ gaps = [], tail }: Notes): number {
  return gaps.reduce((total, [, [length]]) => total + length, tail?.[0] ?? 0);
}

/** The notes of a netCDF origin; undefined if there are none, and null if they are not usable. */
export async function loadNotes(
  origin: Origin | undefined,
  signal?: AbortSignal,
): Promise<Notes | undefined | null> {
  const notes = await checkedNotes(origin, NETCDF_ORIGIN, schema, signal);
  return notes && (unusedBytes(notes) <= MAX_FILLER_BYTES ? notes : null);
}

export interface StoredFile {
  readonly source: ByteSource;
  readonly header: Header;
  readonly headerBytes: number;
  readonly layout: Layout;
  readonly records: number;
  readonly warnings: WarningLog;
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length ? items : undefined;
}

async function oddPadding(
  { source, layout, records }: StoredFile,
  signal?: AbortSignal,
): Promise<[string, string][]> {
  const found: [string, string][] = [];
  for (const slab of [...layout.fixed, ...(records ? layout.perRecord : [])]) {
    const bytes = await readUpTo(source, slab.variable.begin + slab.bytes, slab.padding, signal);
    if (bytes.length === slab.padding && !sameBytes(bytes, standardPadding(slab))) {
      found.push([slab.variable.name, toBase64(bytes)]);
    }
  }
  return found;
}

async function spareRoom(file: StoredFile, signal?: AbortSignal): Promise<Pick<Notes, "gaps" | "tail">> {
  const { source, layout } = file;
  const filler = new FillerReader(source, signal);
  const gaps: [string, Gap][] = [];
  const sections: [Slab, number][] = layout.fixed.map((slab) => [slab, slab.bytes + slab.padding]);
  if (layout.perRecord.length) sections.push([layout.perRecord[0], file.records * layout.recordBytes]);
  // Data stored out of header order is rewritten in order, and its gaps then mean nothing.
  const starts = [...layout.fixed, ...layout.perRecord].map(({ variable }) => variable.begin);
  if (starts.some((start, index) => start < starts[index - 1])) return {};
  let end = file.headerBytes;
  for (const [{ variable }, bytes] of sections) {
    const length = variable.begin - end;
    if (length > 0) gaps.push([variable.name, [length, await filler.read(end, length)]]);
    end = variable.begin + bytes;
  }
  // After a streamed file's last whole record comes a broken one, which is no part of the copy.
  const rest = file.header.records === "streaming" ? 0 : source.size - end;
  const tail: Gap | undefined = rest > 0 ? [rest, await filler.read(end, rest)] : undefined;
  const room = { gaps: unlessEmpty(gaps), tail };
  const keep = unusedBytes({ variant: file.header.variant, ...room }) <= MAX_FILLER_BYTES;
  if (filler.incomplete || !keep) {
    file.warnings.add("/", "the file has many bytes that belong to no variable; they are not carried over");
  }
  return keep ? room : {};
}

export async function takeNotes(file: StoredFile, signal?: AbortSignal): Promise<Notes> {
  const slabs = [...file.layout.fixed, ...file.layout.perRecord];
  const namesWhere = (test: (slab: Slab) => boolean): string[] | undefined =>
    unlessEmpty(slabs.filter(test).map(({ variable }) => variable.name));
  return {
    variant: file.header.variant,
    ...(await spareRoom(file, signal)),
    padding: unlessEmpty(await oddPadding(file, signal)),
    spellings: unlessEmpty(
      [...namedItems(file.header)].flatMap(([key, { spelling }]): [string, string][] =>
        spelling ? [[key, toBase64(spelling)]] : [],
      ),
    ),
    exactSize: namesWhere(({ variable, bytes }) => bytes % 4 !== 0 && variable.vsize === bytes),
    storedUnsigned: namesWhere(
      ({ variable }) =>
        variable.type.startsWith("u") && variable.attributes.some(({ name }) => name === "_Unsigned"),
    ),
  };
}

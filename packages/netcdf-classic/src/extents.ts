// Checks a header's claims against the file it came with.
import {
  cutShort,
  DamagedInputError,
  type Refusal,
  readUpTo,
  type SciconvError,
} from "@sciconv/model/internal";
import { exceededLimit, type Slab } from "./layout.ts";
import type { StoredFile } from "./notes.ts";

interface Extent {
  readonly slabs: readonly Slab[];
  readonly start: number;
  readonly end: number;
}

/** The number of records, from the file's length if the header leaves it open. */
export function countRecords({ source, header, layout, warnings }: Omit<StoredFile, "records">): number {
  if (header.records !== "streaming") return header.records;
  if (layout.recordBytes === 0) return 0;
  const present = Math.max(0, source.size - layout.recordStart);
  const count = Math.floor((present + (layout.perRecord.at(-1)?.padding ?? 0)) / layout.recordBytes);
  const rest = present - count * layout.recordBytes;
  // A lone unpadded record variable may still be padded once, at the very end.
  const onlyPadding = layout.perRecord.length === 1 && rest < 4 && present % 4 === 0;
  if (rest > 0 && !onlyPadding) {
    warnings.add(
      "/",
      `the last record is incomplete (${rest} of ${layout.recordBytes} bytes) and is left out`,
      true,
    );
  }
  return count;
}

function overlapping(extents: Extent[]): Slab[] {
  const clashes = new Set<Extent>();
  let furthest: Extent | undefined;
  for (const extent of extents.sort((a, b) => a.start - b.start)) {
    if (furthest && extent.start < furthest.end) clashes.add(furthest).add(extent);
    if (!furthest || extent.end > furthest.end) furthest = extent;
  }
  return [...clashes].flatMap((extent) => extent.slabs);
}

/** Variables whose place in the file is impossible, by their index in the header. */
export function misplacedVariables({
  source,
  headerBytes,
  layout,
  records,
}: StoredFile): Map<number, SciconvError> {
  const extentOf = (slab: Slab): Extent => ({
    slabs: [slab],
    start: slab.variable.begin,
    end: slab.variable.begin + slab.bytes,
  });
  const sections = [{ slabs: [], start: 0, end: headerBytes }, ...layout.fixed.map(extentOf)];
  const withinRecord: Extent[] = [];
  if (records > 0 && layout.perRecord.length > 0) {
    const { perRecord, recordStart: start, recordBytes } = layout;
    sections.push({ slabs: perRecord, start, end: start + records * recordBytes });
    withinRecord.push({ slabs: [], start: start + recordBytes, end: Number.POSITIVE_INFINITY });
    for (const slab of perRecord) withinRecord.push(extentOf(slab));
  }
  const error = ({ variable }: Slab): SciconvError =>
    new DamagedInputError("its data overlaps the header or another variable", {
      file: source.name,
      place: `variable ${variable.name}`,
      offset: variable.begin,
    });
  return new Map(
    [...overlapping(sections), ...overlapping(withinRecord)].map((slab) => [slab.index, error(slab)]),
  );
}

/** Warns about the file's length and limits, and returns the variables that are not all there. */
export function checkLength(file: StoredFile): Refusal[] {
  const { source, header, layout, records, warnings } = file;
  const ends = [
    ...layout.fixed.map((slab) => ({ slab, end: slab.variable.begin + slab.bytes })),
    ...(records ? layout.perRecord : []).map((slab) => ({
      slab,
      end: slab.variable.begin + (records - 1) * layout.recordBytes + slab.bytes,
    })),
  ];
  const expected = ends.reduce((most, { slab, end }) => Math.max(most, end + slab.padding), file.headerBytes);
  if (!Number.isSafeInteger(expected)) {
    throw new DamagedInputError("the header describes more data than any file can hold", {
      file: source.name,
    });
  }
  const cut = ends.filter(({ end }) => end > source.size);
  if (cut.length > 0)
    warnings.add("/", `the file is cut short: it should have ${expected} bytes but has ${source.size}`);
  else if (expected > source.size)
    warnings.add("/", `the last ${expected - source.size} bytes of padding are absent`);
  const limit = exceededLimit(header, records);
  if (limit && cut.length === 0) warnings.add("/", `${limit.place}: ${limit.reason}`);
  return cut.map(({ slab: { variable } }) => ({
    path: `/${variable.name}`,
    error: cutShort(expected, source.size, { file: source.name, place: `variable ${variable.name}` }),
  }));
}

/** A writer that was killed leaves records that the header does not count. The netCDF library leaves zeros. */
export async function checkUncounted(
  { source, header, layout, records, warnings }: StoredFile,
  signal?: AbortSignal,
): Promise<void> {
  const end = layout.recordStart + records * layout.recordBytes;
  const extra = source.size - end;
  if (header.records === "streaming" || !(extra >= Math.max(4, layout.recordBytes))) return;
  if ((await readUpTo(source, end, 4096, signal)).some((byte) => byte !== 0)) {
    warnings.add("/", `${extra} bytes follow the last of the ${records} records that the header counts`);
  }
}

// Where the data lies and whether it is all there (requirements 2 to 7, 10 to 14 and 16 to 24).
import { BATCH_BYTES, ranges, readBytes, readUpTo, sameBytes } from "@sciconv/model/internal";
import { type Slab, standardPadding } from "../layout.ts";
import type { StoredFile } from "../notes.ts";
import { VARIANTS, variantOf } from "../variant.ts";
import type { Report } from "./report.ts";

function endOf({ variable, bytes, padding }: Slab): number {
  return variable.begin + bytes + padding;
}

/** Spare room between the parts, and between fixed-size variables, is how writers align them. */
function checkOrder({ headerBytes, layout }: StoredFile, report: Report): boolean {
  let sound = true;
  const fault = (requirement: number, { variable }: Slab, message: string): void => {
    sound = false;
    report("error", requirement, message, variable.begin, { variable: variable.name });
  };
  let end = headerBytes;
  for (const slab of layout.fixed) {
    const { begin } = slab.variable;
    if (begin < headerBytes)
      fault(2, slab, `the data starts inside the header, which has ${headerBytes} bytes`);
    else if (begin < end)
      fault(10, slab, `the data starts before byte ${end}, where the previous variable ends`);
    end = Math.max(headerBytes, endOf(slab));
  }
  const [first] = layout.perRecord;
  if (!first) return sound;
  if (first.variable.begin < end)
    fault(7, first, `the records start before byte ${end}, where the header and fixed-size data end`);
  for (const [index, slab] of layout.perRecord.slice(1).entries()) {
    const expected = endOf(layout.perRecord[index]);
    if (slab.variable.begin < expected)
      fault(19, slab, `the data starts before byte ${expected}, where the previous record variable ends`);
    else if (slab.variable.begin > expected)
      fault(21, slab, `there is a gap in the record: the previous record variable ends at byte ${expected}`);
  }
  return sound;
}

/** Only the last variable may be too large for vsize, since no offset depends on it. */
function checkSizes({ header, layout }: StoredFile, report: Report): void {
  const { label, maxVariableBytes } = VARIANTS[header.variant];
  for (const { variable, bytes } of [...layout.fixed, ...layout.perRecord].slice(0, -1)) {
    if (bytes <= maxVariableBytes) continue;
    const message = `the variable takes ${bytes} bytes, but ${label} allows ${maxVariableBytes} for any but the last`;
    report("error", header.variant === "cdf1" ? 23 : 24, message, variable.begin, {
      variable: variable.name,
    });
  }
}

/** Returns whether every value is in the file. */
function checkPresence({ source, layout, records }: StoredFile, report: Report): boolean {
  const cut = (requirement: number, { variable }: Slab, lack: string): void =>
    report("error", requirement, `the file is cut short: ${lack}`, source.size, { variable: variable.name });
  const absent = layout.fixed.filter((slab) => endOf(slab) - slab.padding > source.size);
  for (const slab of absent) cut(12, slab, `the values should end at byte ${endOf(slab) - slab.padding}`);
  const held = (slab: Slab): number =>
    Math.max(0, Math.floor((source.size - slab.variable.begin - slab.bytes) / layout.recordBytes) + 1) || 0;
  const short = layout.perRecord.filter((slab) => held(slab) < records);
  for (const slab of short)
    cut(
      held(slab) ? 18 : 16,
      slab,
      `it holds ${held(slab)} of the ${records} records that the header counts`,
    );
  return absent.length + short.length === 0;
}

async function checkEnd(file: StoredFile, report: Report, signal?: AbortSignal): Promise<void> {
  const { source, header, headerBytes, layout, records } = file;
  const lastFixed = layout.fixed.at(-1);
  const fixedEnd = lastFixed ? endOf(lastFixed) : headerBytes;
  const end = layout.perRecord.length ? layout.recordStart + records * layout.recordBytes : fixedEnd;
  const needed = records > 0 ? end : fixedEnd;
  if (needed > source.size)
    report("warning", 22, `the last ${needed - source.size} bytes of padding are absent`, source.size);
  const extra = source.size - end;
  // A lone record variable has no padding between records, but writers pad the last record or the whole run.
  const aligned = source.size % 4 === 0 || (layout.recordBytes + extra) % 4 === 0;
  if (extra <= 0 || (extra < 4 && layout.perRecord.length === 1 && aligned)) return;
  const head = await readUpTo(source, end, 4096, signal);
  if (header.records === "streaming" && layout.recordBytes > 0)
    report("error", 20, `the last record has only ${extra} of its ${layout.recordBytes} bytes`, end);
  else if (variantOf(head)) report("error", 4, "a second netCDF header follows the data", end);
  else if (layout.recordBytes > 0 && extra >= layout.recordBytes && head.some((byte) => byte !== 0))
    report("error", 17, `${extra} bytes follow the ${records} records that the header counts`, end);
  else report("error", 7, `${extra} bytes that belong to no variable follow the data`, end);
}

/** Only advice, and once for each variable: the standard lets a writer leave out fill values. */
async function checkPadding(file: StoredFile, report: Report, signal?: AbortSignal): Promise<void> {
  const { source, layout } = file;
  const scan = async (slabs: readonly Slab[], count: number, stride: number): Promise<void> => {
    const watched = new Map(slabs.filter(({ padding }) => padding).map((it) => [it, standardPadding(it)]));
    for (const [first, length] of ranges(count, Math.max(1, Math.floor(BATCH_BYTES / stride)))) {
      if (watched.size === 0) return;
      const start = slabs[0].variable.begin + first * stride;
      const batch = length > 1 ? await readUpTo(source, start, length * stride, signal) : undefined;
      for (const [slab, fill] of watched) {
        for (let record = first; record < first + length; record++) {
          const at = slab.variable.begin + record * stride + slab.bytes;
          if (at + fill.length > source.size) break;
          const stored =
            batch?.subarray(at - start, at - start + fill.length) ??
            (await readBytes(source, at, fill.length, signal));
          if (sameBytes(stored, fill)) continue;
          report("advice", 22, "the data is not padded with its fill value", at, {
            variable: slab.variable.name,
          });
          watched.delete(slab);
          break;
        }
      }
    }
  };
  await scan(layout.fixed, 1, 1);
  await scan(layout.perRecord, file.records, layout.recordBytes);
}

export async function checkData(file: StoredFile, report: Report, signal?: AbortSignal): Promise<void> {
  checkSizes(file, report);
  const inOrder = checkOrder(file, report);
  if (!checkPresence(file, report) || !inOrder) return;
  await checkEnd(file, report, signal);
  await checkPadding(file, report, signal);
}

// Array descriptors, and the arrays that they point to (FITS 4.0, section 7.3.5).
import { product } from "@sciconv/model/internal";
import { bytesOfItems, parseDimensions } from "../../bintable/format.ts";
import type { ByteSearch } from "../bytes.ts";
import type { Hdu } from "../hdu.ts";
import { must } from "../rules.ts";
import { type CellReport, type Content, cellReport, type Field, reportByte, stretchOf } from "./cells.ts";
import type { Column, Table } from "./columns.ts";

interface Pending {
  readonly row: number;
  readonly start: number;
  readonly end: number;
}

export interface DescriptorField extends Field {
  /** Checks the arrays of the rows inspected since the last call. */
  checkArrays(search: ByteSearch): Promise<void>;
}

/** Arrays may share storage. Taken in order, each byte is looked at once however many rows point to it. */
async function checkInOrder(
  arrays: Pending[],
  content: Content,
  search: ByteSearch,
  report: CellReport,
): Promise<void> {
  let clean = 0;
  for (const { row, start, end } of arrays.sort((a, b) => a.start - b.start)) {
    const odd = await search.find(content.alphabet, Math.max(start, clean), end);
    clean = odd?.offset ?? Math.max(clean, end);
    if (odd) reportByte(report, content, row, odd.offset, odd.byte);
  }
}

export function descriptorField(hdu: Hdu, table: Table, column: Column): DescriptorField {
  const { number, offset, bytes, format } = column;
  const { offsetOfEmptyArray, arrayShorterThanTdim } = hdu.file.tolerances;
  const rules = [must("7.3.5"), must("7.3.5"), offsetOfEmptyArray, arrayShorterThanTdim, must("7.3.3.1")];
  const [outside, tooLong, strayOffset, tooShort, badByte] = rules.map((rule) =>
    cellReport(hdu, rule, number),
  );
  const { code, longest = Number.POSITIVE_INFINITY } = format;
  const shape = hdu.compressed ? undefined : parseDimensions(hdu.text(`TDIM${number}`) ?? "");
  const shortest = shape ? product(shape) : 0;
  const itemBytes = bytesOfItems(code, 8) / 8;
  const pending = new Map<Content, Pending[]>();
  const read = (rows: DataView, at: number): number =>
    format.descriptor === "P" ? rows.getInt32(at) : Number(rows.getBigInt64(at));

  const inspect: Field["inspect"] = (rows, at, row, position) => {
    const count = read(rows, at);
    const start = read(rows, at + bytes / 2);
    if (count === 0) {
      if (start !== 0) strayOffset(row, position, () => `an empty array has the offset ${start}, not 0`);
      return;
    }
    if (count < 0 || start < 0 || start + Math.ceil(count * itemBytes) > table.heapBytes) {
      outside(
        row,
        position,
        () => `${count} elements at offset ${start} do not lie in the heap of ${table.heapBytes} bytes`,
      );
      return;
    }
    if (count > longest)
      tooLong(row, position, () => `the array has ${count} elements, but TFORM${number} allows ${longest}`);
    if (count < shortest)
      tooShort(row, position, () => `the array has ${count} elements, but TDIM${number} needs ${shortest}`);
    const stretch = stretchOf(code, count);
    if (!stretch) return;
    const first = hdu.dataOffset + table.heapStart + start + stretch.offset;
    if (!pending.has(stretch.content)) pending.set(stretch.content, []);
    pending.get(stretch.content)?.push({ row, start: first, end: first + stretch.bytes });
  };

  const checkArrays = async (search: ByteSearch): Promise<void> => {
    for (const [content, arrays] of pending) await checkInOrder(arrays, content, search, badByte);
    pending.clear();
  };
  return { offset, bytes, inspect, checkArrays };
}

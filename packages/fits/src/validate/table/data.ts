// One pass over a table's rows, in bounded memory.
import { BATCH_BYTES, overlap, ranges, readBytes, viewOf } from "@sciconv/model/internal";
import { ByteSearch, skipOver } from "../bytes.ts";
import type { Hdu } from "../hdu.ts";
import { asciiRowParts } from "./ascii.ts";
import { cellReport, type Field, reportByte, type Stretch, stretchOf } from "./cells.ts";
import type { Table } from "./columns.ts";
import { type DescriptorField, descriptorField } from "./heap.ts";

/** Each descriptor of a batch may be remembered until its array is checked. */
const MAX_DESCRIPTORS = 1 << 16;

function binaryStretches({ columns }: Table): Stretch[] {
  return columns.flatMap(({ number, format, offset }) => {
    const stretch = format.descriptor ? undefined : stretchOf(format.code, format.repeat);
    return stretch ? [{ ...stretch, column: number, offset: offset + stretch.offset }] : [];
  });
}

export async function checkRows(hdu: Hdu, table: Table): Promise<void> {
  const { source, signal } = hdu.file;
  const { rows, rowBytes } = table;
  const descriptors: DescriptorField[] = table.columns
    .filter(({ format, bytes }) => format.descriptor && bytes > 0)
    .map((column) => descriptorField(hdu, table, column));
  const { stretches, fields }: { stretches: Stretch[]; fields: Field[] } =
    hdu.kind === "ascii-table"
      ? asciiRowParts(hdu, table)
      : { stretches: binaryStretches(table), fields: descriptors };
  // Any bytes are a valid number.
  if (stretches.length + fields.length === 0) return;
  const reports = stretches.map(({ content, column }) => cellReport(hdu, content.rule, column));
  const search = new ByteSearch(hdu.file);

  const checkBatch = (bytes: Uint8Array, first: number, count: number): void => {
    const start = hdu.dataOffset + first * rowBytes;
    for (const [index, { offset, bytes: length, content }] of stretches.entries()) {
      for (let row = first, at = offset; row < first + count; row++, at += rowBytes) {
        const odd = skipOver(content.alphabet, bytes, at, at + length);
        if (odd < at + length) reportByte(reports[index], content, row, start + odd, bytes[odd]);
      }
    }
    const view = viewOf(bytes);
    for (const { offset, inspect } of fields) {
      for (let row = first, at = offset; row < first + count; row++, at += rowBytes)
        inspect(view, at, row, start + at);
    }
  };

  const checkWideRow = async (row: number): Promise<void> => {
    const start = hdu.dataOffset + row * rowBytes;
    for (const [index, { offset, bytes, content }] of stretches.entries()) {
      const odd = await search.find(content.alphabet, start + offset, start + offset + bytes);
      if (odd) reportByte(reports[index], content, row, odd.offset, odd.byte);
    }
    for (const { offset, bytes, inspect } of fields)
      inspect(viewOf(await readBytes(source, start + offset, bytes, signal)), 0, row, start + offset);
  };

  const perBatch = Math.floor(Math.min(BATCH_BYTES / rowBytes, MAX_DESCRIPTORS / descriptors.length));
  await overlap(
    ranges(rows, perBatch || 1),
    async ([first, count], batch) => {
      if (perBatch === 0) await checkWideRow(first);
      else
        checkBatch(
          await batch.read(source, hdu.dataOffset + first * rowBytes, count * rowBytes),
          first,
          count,
        );
      for (const descriptor of descriptors) await descriptor.checkArrays(search);
    },
    signal,
    // In order, so that the findings kept are the first ones.
    { inFlight: 1 },
  );
}

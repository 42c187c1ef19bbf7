// Lays fixed-size arrays out in a file, one after another or interleaved in records.
import type { ByteSink } from "../io/sink.ts";
import { copyRuns } from "../loops/copy.ts";
import { itemSize, product, wordKind } from "../types.ts";
import { type ArrayData, cellWeight, shapeOf } from "./array-data.ts";
import { BATCH_BYTES, type Batch } from "./batch.ts";
import { asFixed, type Block, type ByteOrder, packed } from "./block.ts";
import { briefly } from "./deferred.ts";
import { type Cells, interleave } from "./interleave.ts";
import { rowRegion } from "./region.ts";
import { overlap, scanArrays, settleAll } from "./scan.ts";
import { paceOf, ranges, rowsPerBatch, stepsIn } from "./steps.ts";

export interface Destination {
  readonly sink: ByteSink;
  readonly order: ByteOrder;
  readonly signal?: AbortSignal;
}

export interface PlacedArray extends ArrayData {
  /** In the file, or for a field, in its record. */
  readonly offset: number;
}

interface Records {
  readonly offset: number;
  readonly count: number;
  readonly bytes: number;
  /** Each has the records as its first dimension. */
  readonly fields: readonly PlacedArray[];
  /** The bytes of a record that no field covers. */
  readonly padding: readonly { readonly offset: number; readonly bytes: Uint8Array }[];
}

/** A call costs more than copying this many bytes. */
const SMALL_WRITE_BYTES = 8 << 10;
const MAX_COLLECTED_BYTES = 8 * BATCH_BYTES;

export async function writeArrays(
  arrays: readonly PlacedArray[],
  { sink, order, signal }: Destination,
): Promise<void> {
  // A narrow column beside wide ones comes in many small blocks, which are collected and written as one.
  const collected = new Map<PlacedArray, Uint8Array | undefined>();
  let room = MAX_COLLECTED_BYTES;
  const collector = (array: PlacedArray, blockBytes: number): Uint8Array | undefined => {
    if (collected.has(array)) return collected.get(array);
    const length = byteLength(array);
    const worthwhile = blockBytes < SMALL_WRITE_BYTES && blockBytes < length && length <= room;
    if (worthwhile) room -= length;
    return collected.set(array, worthwhile ? new Uint8Array(length) : undefined).get(array);
  };
  const write = async (array: PlacedArray, block: Block, batch: Batch, first: number): Promise<void> => {
    const bytes = packed(block, batch, order, wordKind(array.type));
    const at = first * (itemSize(array.type) ?? 0);
    const whole = collector(array, bytes.length);
    if (whole) whole.set(bytes, at);
    else await sink.write(array.offset + at, bytes);
  };
  await scanArrays(
    arrays,
    (array, block, batch, first) => briefly(block, batch, (made) => write(array, made, batch, first)),
    { signal },
  );
  for (const [{ offset }, bytes] of collected) if (bytes) await sink.write(offset, bytes);
}

export async function writeRecords(records: Records, destination: Destination): Promise<void> {
  if (records.bytes === 0) return;
  if (records.bytes > BATCH_BYTES) return writeLargeRecords(records, destination);
  const { sink, order, signal } = destination;
  const fields = records.fields.filter((field) => cellWeight(field) > 0);
  const write = async ([first, count]: [number, number], batch: Batch): Promise<void> => {
    batch.breadth = fields.length;
    const rows = batch.allocate(count * records.bytes);
    const read = async (field: PlacedArray): Promise<Cells> => {
      const block = asFixed(await field.reader.read(rowRegion(shapeOf(field), first, count), batch));
      const length = cellWeight(field);
      const inPlace = block.order === order && block.runBytes === length;
      const bytes = inPlace ? block.bytes : packed(block, batch, order, wordKind(field.type));
      return { offset: field.offset, length, bytes, stride: inPlace ? block.stride : length };
    };
    interleave(rows, records.bytes, count, await settleAll(fields.map(read)));
    for (const { offset, bytes } of records.padding) {
      copyRuns(rows.subarray(offset), records.bytes, bytes, 0, bytes.length, count);
    }
    await sink.write(records.offset + first * records.bytes, rows);
  };
  return overlap(ranges(records.count, rowsPerBatch(fields)), write, signal, paceOf(fields));
}

/** A record does not fit a batch, so each cell is written on its own, in pieces. */
function writeLargeRecords(records: Records, { sink, order, signal }: Destination): Promise<void> {
  function* steps(): Generator<(batch: Batch) => Promise<void>> {
    for (let row = 0; row < records.count; row++) {
      const start = records.offset + row * records.bytes;
      for (const field of records.fields) {
        const size = itemSize(field.type) ?? 0;
        for (const { region, first } of stepsIn(
          field,
          rowRegion(shapeOf(field), row, 1),
          BATCH_BYTES / size,
        )) {
          yield async (batch) => {
            const bytes = packed(await field.reader.read(region, batch), batch, order, wordKind(field.type));
            await sink.write(start + field.offset + first * size, bytes);
          };
        }
      }
      for (const { offset, bytes } of records.padding) yield () => sink.write(start + offset, bytes);
    }
  }
  return overlap(steps(), (step, batch) => step(batch), signal, paceOf(records.fields));
}

export async function writeZeros(sink: ByteSink, offset: number, length: number): Promise<void> {
  const zeros = new Uint8Array(Math.min(length, BATCH_BYTES));
  for (const [at, count] of ranges(length, BATCH_BYTES))
    await sink.write(offset + at, zeros.subarray(0, count));
}

export function byteLength(array: ArrayData): number {
  return product(shapeOf(array)) * (itemSize(array.type) ?? 0);
}

import { cutShort } from "../errors.ts";
import type { ByteSource } from "../io/source.ts";
import { product } from "../types.ts";
import { BATCH_BYTES } from "./batch.ts";
import { type BlockReader, type ByteOrder, packedBlock } from "./block.ts";
import { gather, READ_THROUGH_BYTES } from "./gather.ts";
import { runsOf } from "./region.ts";

/** An uncompressed C-order array in a file: an image, a table column, a netCDF variable. */
interface StoredArray {
  readonly source: ByteSource;
  /** Names the array in errors. */
  readonly place: string;
  /** Byte offset of the first element. */
  readonly offset: number;
  readonly shape: readonly number[];
  readonly itemBytes: number;
  readonly order: ByteOrder;
  /** Set when each step of the first dimension is one cell of a record that other arrays share. */
  readonly records?: { readonly offset: number; readonly bytes: number };
}

export function storedArrayReader(array: StoredArray): BlockReader {
  const { source, offset, shape, itemBytes, order, records } = array;
  const cellItems = product(shape.slice(1));
  const cellBytes = cellItems * itemBytes;
  const stride = records?.bytes ?? cellBytes;
  const interleaved = records !== undefined && stride !== cellBytes;
  const position = (item: number): number =>
    interleaved
      ? offset + Math.floor(item / cellItems) * stride + (item % cellItems) * itemBytes
      : offset + item * itemBytes;
  const requireBytesUpTo = (end: number): void => {
    if (end > source.size) throw cutShort(end, source.size, { file: source.name, place: array.place });
  };

  return {
    rowBytes: interleaved ? stride : undefined,
    async read(region, batch) {
      const items = product(region.count);
      if (items * itemBytes === 0) return packedBlock(new Uint8Array(0), order);

      const rows = region.count[0];
      const wholeCells = interleaved && items === rows * cellItems && region.step[0] === 1;
      const dense = stride - cellBytes <= READ_THROUGH_BYTES * batch.breadth;
      if (wholeCells && dense && rows * stride <= 8 * BATCH_BYTES) {
        // Every column asks for the same range here, so the batch reads it once.
        const start = records.offset + region.start[0] * stride;
        const within = offset - records.offset;
        requireBytesUpTo(start + (rows - 1) * stride + within + cellBytes);
        const bytes = await batch.read(source, start, Math.min(rows * stride, source.size - start));
        return {
          form: "fixed",
          bytes: bytes.subarray(within),
          order,
          runs: rows,
          runBytes: cellBytes,
          stride,
        };
      }

      let { starts, length } = runsOf(shape, region);
      if (interleaved && length > cellItems) {
        const [first] = starts;
        starts = Float64Array.from({ length: rows }, (_, row) => first + row * cellItems);
        length = cellItems;
      }
      const offsets = starts.map(position);
      requireBytesUpTo(offsets[offsets.length - 1] + length * itemBytes);
      return packedBlock(await gather(source, offsets, () => length * itemBytes, batch), order);
    },
  };
}

// A dataset's elements as the file stores them, whatever its layout.
import {
  type BlockReader,
  type ByteSource,
  copyBox,
  overlapOf,
  packed,
  packedBlock,
  product,
  type Region,
  repeatBytes,
  storedArrayReader,
  wholeRegion,
} from "@sciconv/model/internal";
import { chunkedReader } from "../chunks/reader.ts";
import type { Located } from "../file.ts";
import type { StoredDataset } from "../object/object.ts";
import { externalSource } from "./external.ts";
import { virtualReader } from "./virtual.ts";

/** An array of one element throughout. */
function fillReader(fill: Uint8Array): BlockReader {
  return {
    read: async ({ count }, batch) => packedBlock(repeatBytes(fill, product(count), batch), "little"),
  };
}

/** An array of `shape`, with `fill` beyond its ends. */
export function paddedReader(reader: BlockReader, shape: readonly number[], fill: Uint8Array): BlockReader {
  return {
    async read(region: Region, batch) {
      const { inTile, inRegion } = overlapOf(region, wholeRegion(shape));
      if (product(inTile.count) === product(region.count)) return reader.read(region, batch);
      const bytes = repeatBytes(fill, product(region.count), batch);
      if (product(inTile.count) > 0) {
        const stored = { bytes: packed(await reader.read(inTile, batch), batch), shape: inTile.count };
        copyBox(
          { bytes, shape: region.count },
          inRegion.start,
          stored,
          wholeRegion(inTile.count),
          fill.length,
        );
      }
      return packedBlock(bytes, "little");
    },
  };
}

/** Throws if the values cannot be read at all. `within` lists the virtual datasets that led here. */
export async function storedElements(
  located: Located<StoredDataset>,
  place: string,
  within: readonly StoredDataset[] = [],
): Promise<BlockReader> {
  const { file, object: dataset } = located;
  const { storage } = file;
  const { layout, type, space, external } = dataset;
  storage.limit("tile", type.size, `its elements of ${type.size} bytes are too large to read`);
  // One element is kept, as the fill.
  storage.take({ bytes: type.size / 8 });
  const fill = (): Uint8Array => dataset.fill ?? new Uint8Array(type.size);
  const needed = space.isNull ? 0 : product(space.shape) * type.size;
  const inOnePiece = (source: ByteSource, offset: number, length: number): BlockReader => {
    if (length < needed)
      throw storage.damaged(`its shape needs ${needed} bytes, but ${length} are stored`, dataset.address);
    return storedArrayReader({
      source,
      place,
      offset,
      shape: space.shape,
      itemBytes: type.size,
      order: "little",
    });
  };
  switch (layout.class) {
    case "compact": {
      const { data } = layout.data;
      const read = async (offset: number, target: Uint8Array): Promise<void> =>
        target.set(data.subarray(offset, offset + target.length));
      return inOnePiece({ name: storage.source.name, size: data.length, read }, 0, data.length);
    }
    case "contiguous": {
      if (external) {
        const source = await externalSource(file, external, needed);
        return inOnePiece(source, 0, source.size);
      }
      if (layout.address === undefined || needed === 0) return fillReader(fill());
      const offset = storage.base + layout.address;
      // Of a download that was cut short, the part that is there can still be read.
      if (offset + needed > storage.expectedSize) storage.require("data", layout.address, needed);
      return inOnePiece(storage.source, offset, layout.length ?? needed);
    }
    case "chunked":
      return chunkedReader(storage, dataset, layout, fill(), file.family.recentChunks);
    case "virtual":
      return virtualReader(located, layout.mappings, fillReader(fill()), (source) => {
        if ([...within, dataset].includes(source.object) || within.length > 8)
          throw storage.damaged("the virtual dataset is made of itself: it loops", dataset.address);
        return storedElements(source, place, [...within, dataset]);
      });
  }
}

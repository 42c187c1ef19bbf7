// The smallest HDF5 file that makes the library undo one filter: a dataset of bytes, in a single chunk.
import { lookup3 } from "../lookup3.ts";

export const DATASET_NAME = "d";

const SUPERBLOCK_BYTES = 48;
const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
const NO_ADDRESS: readonly number[] = new Array(8).fill(0xff);
const MESSAGE = { dataspace: 1, linkInfo: 2, datatype: 3, link: 6, layout: 8, groupInfo: 10, pipeline: 11 };

export interface OneChunk {
  /** One of the library's own filters, which are stored without a name. */
  readonly filter: number;
  readonly parameters: readonly number[];
  readonly storedBytes: number;
  readonly plainBytes: number;
}

/** Everything that comes before the stored chunk, which ends the file. */
export function oneChunkHead(chunk: OneChunk): Uint8Array {
  // No header's length depends on the addresses in it.
  const datasetAddress = SUPERBLOCK_BYTES + rootHeader(0).length;
  const chunkAddress = datasetAddress + datasetHeader(chunk, 0).length;
  return Uint8Array.from([
    ...superblock(chunkAddress + chunk.storedBytes),
    ...rootHeader(datasetAddress),
    ...datasetHeader(chunk, chunkAddress),
  ]);
}

/** Version 3, with addresses and lengths of eight bytes, and the root group right after it. */
function superblock(fileBytes: number): number[] {
  const addresses = [...uint(0, 8), ...NO_ADDRESS, ...uint(fileBytes, 8), ...uint(SUPERBLOCK_BYTES, 8)];
  return summed([...SIGNATURE, 3, 8, 8, 0, ...addresses]);
}

function rootHeader(datasetAddress: number): number[] {
  return objectHeader([
    [MESSAGE.linkInfo, [0, 0, ...NO_ADDRESS, ...NO_ADDRESS]],
    [MESSAGE.groupInfo, [0, 0]],
    [MESSAGE.link, [1, 0, 1, DATASET_NAME.charCodeAt(0), ...uint(datasetAddress, 8)]],
  ]);
}

function datasetHeader({ filter, parameters, storedBytes, plainBytes }: OneChunk, address: number): number[] {
  const values = parameters.flatMap((value) => uint(value, 4));
  // The library insists on the fewest bytes that hold the largest size.
  const sizeBytes = Math.ceil((32 - Math.clz32(plainBytes)) / 8);
  // Version 4, chunked, with a filtered single chunk. The element's size is the second dimension.
  const shape = [4, 2, 2, 2, sizeBytes, ...uint(plainBytes, sizeBytes), ...uint(1, sizeBytes)];
  const singleChunk = [1, ...uint(storedBytes, 8), ...uint(0, 4), ...uint(address, 8)];
  return objectHeader([
    // Version 2, one dimension, simple.
    [MESSAGE.dataspace, [2, 1, 0, 1, ...uint(plainBytes, 8)]],
    // Version 1 of an unsigned integer: one byte, eight bits from bit 0.
    [MESSAGE.datatype, [0x10, 0, 0, 0, ...uint(1, 4), ...uint(0, 2), ...uint(8, 2)]],
    // Version 2, one mandatory filter.
    [MESSAGE.pipeline, [2, 1, ...uint(filter, 2), ...uint(0, 2), ...uint(parameters.length, 2), ...values]],
    [MESSAGE.layout, [...shape, ...singleChunk]],
  ]);
}

/** Version 2, with its length in two bytes. */
function objectHeader(messages: readonly (readonly [number, readonly number[]])[]): number[] {
  const body = messages.flatMap(([type, data]) => [type, ...uint(data.length, 2), 0, ...data]);
  return summed([...new TextEncoder().encode("OHDR"), 2, 1, ...uint(body.length, 2), ...body]);
}

function summed(bytes: readonly number[]): number[] {
  return [...bytes, ...uint(lookup3(Uint8Array.from(bytes)), 4)];
}

function uint(value: number, size: number): number[] {
  return Array.from({ length: size }, (_, byte) => Math.floor(value / 256 ** byte) % 256);
}

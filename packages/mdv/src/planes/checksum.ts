// Tells edited values from the original's. A header's range cannot: real files have it unset or stale.
// It is stored in residue: the CRC-32 of the planes' CRC-32s, with all numbers big-endian.
import { crc32 } from "@sciconv/codecs";
import { type Batch, encodeNumbers, overlap, packed } from "@sciconv/model/internal";
import type { MdvField } from "../contents.ts";
import { planesInFlight, visitPlane } from "./pieces.ts";
import type { Volume } from "./read.ts";

export function joinChecksums(planes: readonly number[]): number {
  return crc32(encodeNumbers("uint32", planes, "big"), 0);
}

/** Of a field as it was read. Only the planes that do not state their own are unpacked. */
export async function checksumOf(field: MdvField, volume: Volume, signal?: AbortSignal): Promise<number> {
  const sums = new Array<number>(field.header.nz).fill(0);
  const sum = async (level: number, batch: Batch): Promise<void> => {
    const stated = await volume.statedChecksum?.(level, signal);
    if (stated !== undefined) sums[level] = stated;
    else
      await visitPlane(field, level, batch, (block, within) => {
        sums[level] = crc32(packed(block, within), sums[level]);
      });
  };
  await overlap([...sums.keys()], sum, signal, planesInFlight([field]));
  return joinChecksums(sums);
}

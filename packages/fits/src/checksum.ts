// CHECKSUM and DATASUM (FITS 4.0, section 4.4.2.7 and appendix J).

import {
  BATCH_BYTES,
  type Batch,
  type ByteSource,
  encodeLatin1,
  MAX_SUMMED_BYTES,
  overlap,
  ranges,
  sumWords,
  textAttribute,
  textOf,
} from "@sciconv/model/internal";
import { parseCard } from "./header/card.ts";
import { inBlocks } from "./header/read.ts";
import { renderCard } from "./header/render.ts";

/** Negative zero: what an HDU with a correct CHECKSUM sums to. */
const ALL_ONES = 0xffffffff;

function fold(total: number): number {
  return total === 0 ? 0 : ((total - 1) % ALL_ONES) + 1;
}

/** A 32-bit ones' complement sum. Bytes may come in any order, since only their position counts. */
export class OnesSum {
  value = 0;

  add(offset: number, bytes: Uint8Array): void {
    const head = Math.min(bytes.length, (4 - (offset % 4)) % 4);
    const tail = bytes.length - ((bytes.length - head) % 4);
    for (const [first, length] of ranges(tail - head, MAX_SUMMED_BYTES))
      this.value = fold(this.value + sumWords(bytes.subarray(head + first, head + first + length)));
    for (let at = head ? 0 : tail; at < bytes.length; at = at + 1 === head ? tail : at + 1) {
      this.value = fold(this.value + bytes[at] * 256 ** (3 - ((offset + at) % 4)));
    }
  }
}

async function sumRange(
  source: ByteSource,
  start: number,
  length: number,
  signal?: AbortSignal,
): Promise<number> {
  const sum = new OnesSum();
  const add = async ([first, count]: [number, number], batch: Batch): Promise<void> =>
    sum.add(first, await batch.read(source, start + first, count));
  await overlap(ranges(Math.min(length, source.size - start), BATCH_BYTES), add, signal);
  return sum.value;
}

export interface Sums {
  readonly data: number;
  /** Of header and data together. */
  readonly hdu: number;
}

/** The true sums of an original whose cards were wrong; "always" if it is not known what they were. */
export type Staleness = Sums | "always";

function sumsOf(headerSum: number, dataSum: number): Sums {
  return { data: dataSum, hdu: fold(headerSum + dataSum) };
}

/** The sums of an HDU as it lies in its file. */
export async function storedSums(
  source: ByteSource,
  { offset, dataOffset }: { offset: number; dataOffset: number },
  dataBytes: number,
  signal?: AbortSignal,
): Promise<Sums> {
  const headerSum = await sumRange(source, offset, dataOffset - offset, signal);
  return sumsOf(headerSum, await sumRange(source, dataOffset, inBlocks(dataBytes), signal));
}

/** The keywords whose stated value disagrees with the sums. A blank value states nothing. */
export function wrongChecksums(stated: (keyword: string) => unknown, sums: Sums): string[] {
  const datasum = String(stated("DATASUM") ?? "").trim();
  return [
    ...(datasum && Number(datasum) !== sums.data ? ["DATASUM"] : []),
    ...(String(stated("CHECKSUM") ?? "").trim() && sums.hdu !== ALL_ONES ? ["CHECKSUM"] : []),
  ];
}

/** Sixteen letters and digits that add `value` to the sum when they replace sixteen zeros. */
function encodeChecksum(value: number): string {
  const characters = new Array<number>(16);
  const allowed = (code: number): boolean => /[0-9A-Za-z]/.test(String.fromCharCode(code));
  for (let position = 0; position < 4; position++) {
    const byte = (value >>> (24 - 8 * position)) & 255;
    for (const pair of [0, 2]) {
      let up = 48 + (byte >> 2) + (pair === 0 ? byte & 3 : 0);
      let down = 48 + (byte >> 2);
      for (; !allowed(up) || !allowed(down); up++) down--;
      // The value starts one byte before a word boundary, hence the rotation.
      characters[(4 * pair + position + 1) % 16] = up;
      characters[(4 * pair + position + 5) % 16] = down;
    }
  }
  return String.fromCharCode(...characters);
}

export const BLANK_CHECKSUM = "0".repeat(16);

export function indexOfCard(cards: readonly string[], keyword: string): number {
  return cards.findIndex((card) => card.startsWith(`${keyword.padEnd(8)}=`));
}

/**
 * Makes the checksum cards agree with the data. They are left alone if they do already, or if the HDU
 * is exactly as `stale` as it was in the original: recomputing them would hide that it was damaged.
 */
export function sealed(
  cards: readonly string[],
  encode: (cards: readonly string[]) => string,
  dataSum: number,
  stale?: Staleness,
): string[] {
  const result = [...cards];
  if (stale === "always") return result;
  const sums = (): Sums => {
    const sum = new OnesSum();
    sum.add(0, encodeLatin1(encode(result)));
    return sumsOf(sum.value, dataSum);
  };
  const stated = (keyword: string): unknown => {
    const card = result[indexOfCard(result, keyword)];
    return card && (textOf(parseCard(card).attribute) ?? parseCard(card).attribute.value);
  };
  const replace = (keyword: string, value: string, comment: string): void => {
    const index = indexOfCard(result, keyword);
    result[index] = (renderCard(keyword, textAttribute(value), { comment }) ?? "").padEnd(
      result[index].length,
    );
  };
  const now = sums();

  if (stale?.data === now.data && stale.hdu === now.hdu) return result;
  if (wrongChecksums(stated, now).includes("DATASUM"))
    replace("DATASUM", String(dataSum), "data unit checksum");
  if (wrongChecksums(stated, sums()).includes("CHECKSUM")) {
    replace("CHECKSUM", BLANK_CHECKSUM, "HDU checksum");
    replace("CHECKSUM", encodeChecksum(ALL_ONES - sums().hdu), "HDU checksum");
  }
  return result;
}

// Puts one HDU in the file: its data first, and then the header, which may depend on the data.
import { type ByteSink, encodeLatin1, withProgress } from "@sciconv/model/internal";
import { indexOfCard, OnesSum, type Staleness, sealed } from "../checksum.ts";
import { inBlocks } from "../header/read.ts";
import type { HduPlan } from "./plan.ts";

export interface HduOutput {
  /** As many as the final header has, though not yet with their final values. */
  readonly cards: readonly string[];
  /** The byte that fills the last block of data. Default: 0. */
  readonly fill?: number;
  readonly stale?: Staleness;
  /** Writes each byte once, counting from the start of the data. `advance` hears what fraction is done. */
  write(
    sink: ByteSink,
    advance: (fraction: number) => void,
    signal: AbortSignal | undefined,
  ): Promise<{ cards: readonly string[]; dataBytes: number }>;
}

export function headerText(cards: readonly string[]): string {
  const text = `${cards.join("")}END`;
  return text.padEnd(inBlocks(text.length));
}

export function hasChecksums(cards: readonly string[]): boolean {
  return ["CHECKSUM", "DATASUM"].some((keyword) => indexOfCard(cards, keyword) >= 0);
}

export function plainOutput(
  { dataBytes, writeData, fill, recalled }: HduPlan,
  cards: readonly string[],
): HduOutput {
  return {
    cards,
    fill,
    stale: recalled?.suspect ? "always" : recalled?.stale,
    async write(data, advance, signal) {
      const sink = withProgress(data, dataBytes, ({ done, total }) => advance(done / total));
      await writeData({ sink, order: "big", signal });
      return { cards, dataBytes };
    },
  };
}

/** Returns the cards as written, and where the next HDU starts. */
export async function writeHdu(
  output: HduOutput,
  file: ByteSink,
  offset: number,
  advance: (fraction: number) => void,
  signal: AbortSignal | undefined,
): Promise<{ cards: readonly string[]; end: number }> {
  signal?.throwIfAborted();
  const dataOffset = offset + headerText(output.cards).length;
  const sum = hasChecksums(output.cards) ? new OnesSum() : undefined;
  const sink: ByteSink = {
    write(at, bytes) {
      sum?.add(at, bytes);
      return file.write(dataOffset + at, bytes);
    },
  };
  const written = await output.write(sink, advance, signal);
  const fill = new Uint8Array(inBlocks(written.dataBytes) - written.dataBytes).fill(output.fill ?? 0);
  if (fill.length > 0) await sink.write(written.dataBytes, fill);
  const cards = sum ? sealed(written.cards, headerText, sum.value, output.stale) : written.cards;
  await file.write(offset, encodeLatin1(headerText(cards)));
  return { cards, end: dataOffset + inBlocks(written.dataBytes) };
}

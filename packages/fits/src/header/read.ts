import { type ByteSource, DamagedInputError, decodeLatin1, readUpTo } from "@sciconv/model/internal";
import { CARD_BYTES, type Card, parseCard } from "./card.ts";
import { Header } from "./header.ts";

export const BLOCK_BYTES = 2880;
const [BLANK, LETTER_E] = [0x20, 0x45];
const MAX_HEADER_BYTES = 20_000 * BLOCK_BYTES;

export function inBlocks(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

/** Reads the header at `offset`. `bytes` includes its fill. */
export async function readHeader(
  source: ByteSource,
  offset: number,
  index: number,
  signal?: AbortSignal,
): Promise<{ header: Header; bytes: number }> {
  const damaged = (reason: string): DamagedInputError =>
    new DamagedInputError(reason, { file: source.name, place: `HDU ${index}`, offset });
  const parts: string[] = [];
  for (
    let seen = 0, length = 4 * BLOCK_BYTES;
    seen < MAX_HEADER_BYTES;
    length = Math.min(2 * length, 400 * BLOCK_BYTES)
  ) {
    const part = await readUpTo(source, offset + seen, length, signal);
    const startsWith = (at: number, pattern: RegExp): boolean =>
      pattern.test(decodeLatin1(part.subarray(at, at + 9)));
    for (let at = 0; at + CARD_BYTES <= part.length; at += CARD_BYTES) {
      if (seen + at > 0 && at % BLOCK_BYTES === 0 && startsWith(at, /^XTENSION=/)) {
        throw damaged("the header runs into the next one without an END card");
      }
      if (part[at] !== LETTER_E || !startsWith(at, /^END[ \0]{5}/)) continue;
      // Cards keep the text that they were cut from alive, so no more is decoded than they need.
      const cards = parseCards(parts.join("") + decodeLatin1(part.subarray(0, at)));
      const header = new Header(cards, source.name, index, offset);
      if (part.subarray(at + 3, inBlocks(at + CARD_BYTES)).some((byte) => byte !== BLANK)) {
        header.oddities.push("the header is not filled with blanks after END");
      }
      return { header, bytes: seen + inBlocks(at + CARD_BYTES) };
    }
    if (part.length < length) {
      throw damaged(
        `the file is cut short or damaged: it ends at byte ${source.size}, before the header's END card`,
      );
    }
    parts.push(decodeLatin1(part));
    seen += length;
  }
  throw damaged(`the header has no END card in its first ${MAX_HEADER_BYTES} bytes`);
}

function parseCards(text: string): Card[] {
  const cards: Card[] = [];
  for (let at = 0; at < text.length; at += cards[cards.length - 1].image.length)
    cards.push(parseCard(text, at));
  return cards;
}

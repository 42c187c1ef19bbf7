import { type ByteSource, DamagedInputError, decodeLatin1, guardOf, readUpTo } from "@sciconv/model/internal";
import { CARD_BYTES, type Card, parseCard } from "./card.ts";
import { Header } from "./header.ts";

export const BLOCK_BYTES = 2880;
const [BLANK, LETTER_E] = [0x20, 0x45];
const MAX_PART_BYTES = 400 * BLOCK_BYTES;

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
  const where = { file: source.name, place: `HDU ${index}`, offset };
  const damaged = (reason: string): DamagedInputError => new DamagedInputError(reason, where);
  const guard = guardOf(source);
  const parts: Uint8Array[] = [];
  for (let seen = 0, length = 4 * BLOCK_BYTES; ; length = Math.min(2 * length, MAX_PART_BYTES)) {
    const part = await readUpTo(source, offset + seen, length, signal);
    const startsWith = (at: number, pattern: RegExp): boolean =>
      pattern.test(decodeLatin1(part.subarray(at, at + 9)));
    for (let at = 0; at + CARD_BYTES <= part.length; at += CARD_BYTES) {
      if (seen + at > 0 && at % BLOCK_BYTES === 0 && startsWith(at, /^XTENSION=/)) {
        throw damaged("the header runs into the next one without an END card");
      }
      if (part[at] !== LETTER_E || !startsWith(at, /^END[ \0]{5}/)) continue;
      const bytes = seen + inBlocks(at + CARD_BYTES);
      guard.check("header", bytes, `the header takes ${bytes} bytes`, where);
      guard.take({ objects: 1, attributes: (seen + at) / CARD_BYTES }, where);
      // Cards keep the text that they were cut from alive, so no more is decoded than they need.
      const cards = parseCards([...parts, part.subarray(0, at)].map((it) => decodeLatin1(it)).join(""));
      const header = new Header(cards, source.name, index, offset);
      if (part.subarray(at + 3, inBlocks(at + CARD_BYTES)).some((byte) => byte !== BLANK)) {
        header.oddities.push("the header is not filled with blanks after END");
      }
      return { header, bytes };
    }
    if (part.length < length) {
      throw damaged(
        `the file is cut short or damaged: it ends at byte ${source.size}, before the header's END card`,
      );
    }
    parts.push(part);
    seen += length;
    if (length === MAX_PART_BYTES && !isText(part))
      throw damaged(
        `the header has no END card in its first ${seen} bytes, which do not all look like cards`,
      );
    if (seen > guard.limit("header"))
      throw guard.refusal("header", `the header has no END card in its first ${seen} bytes`, where);
  }
}

/** Odd headers have some other bytes too, but data has far more. */
function isText(bytes: Uint8Array): boolean {
  return bytes.reduce((count, byte) => count + Number(byte < BLANK), 0) < bytes.length / 16;
}

function parseCards(text: string): Card[] {
  const cards: Card[] = [];
  for (let at = 0; at < text.length; at += cards[cards.length - 1].image.length)
    cards.push(parseCard(text, at));
  return cards;
}

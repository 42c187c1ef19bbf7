// The order, comments and spelling of a header's cards: all that the model's attributes leave out.

import { textOf } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { CARD_BYTES, type Card, isPrintable, parseCard, trimBlanks } from "./card.ts";
import type { Header } from "./header.ts";
import { isCommentary } from "./keywords.ts";
import { renderCard, renderCommentary, type Style } from "./render.ts";

// This is stored in residue: later versions must go on reading it.
export const cardNote = /* @__PURE__ */ z.lazy(() =>
  z.union([
    /** The id of a card in the fixed format with no comment. */
    z.string(),
    /** The same with a comment, and the index of its slash if that is unusual. */
    z.tuple([z.string(), z.string(), z.optional(z.int().check(z.gte(0), z.lt(CARD_BYTES)))]),
    /** Any other card, as it was stored. */
    z.object({ id: z.string(), card: z.string().check(z.regex(/^[\0-\xff]*$/)) }),
  ]),
);

type CardNote = z.infer<typeof cardNote>;

export function noteCards(header: Header): CardNote[] {
  return header.cards.map((card): CardNote => {
    const { keyword, attribute, comment, image } = card;
    const { id, spelled } = header.identify(card);
    const verbatim = { id, card: trimBlanks(image) };
    // A repeated keyword has an id of its own, so only the card can say what the keyword was.
    if (spelled || !id.endsWith(keyword)) return verbatim;
    if (card.form === "commentary") {
      const plain = id ? isCommentary(id) : verbatim.card === "";
      return plain && isPrintable(image) && renderCommentary(keyword, String(attribute.value)) === image
        ? id
        : verbatim;
    }
    if (!isPrintable(image)) return verbatim;
    if (renderCard(keyword, attribute, { comment }) === image) return comment ? [id, comment] : id;
    const slash = image.lastIndexOf(`/ ${comment}`.trimEnd()) % CARD_BYTES;
    return slash >= 0 && renderCard(keyword, attribute, { comment, slash }) === image
      ? [id, comment, slash]
      : verbatim;
  });
}

export interface RememberedCard extends Style {
  readonly id: string;
  readonly card?: Card;
}

function recall(note: CardNote): RememberedCard {
  if (typeof note === "string") return { id: note };
  if (Array.isArray(note)) return { id: note[0], comment: note[1], slash: note[2] };
  const card = parseCard(
    note.card.padEnd(Math.max(1, Math.ceil(note.card.length / CARD_BYTES)) * CARD_BYTES),
  );
  return { id: note.id, card, comment: card.comment };
}

export class CardMemory {
  readonly cards: readonly RememberedCard[];
  readonly #byId = new Map<string, RememberedCard>();
  readonly #texts = new Set<string | undefined>();

  constructor(notes: readonly CardNote[]) {
    this.cards = notes.map(recall);
    for (const remembered of this.cards) {
      if (!this.#byId.has(remembered.id)) this.#byId.set(remembered.id, remembered);
      this.#texts.add(textOf(remembered.card?.attribute));
    }
  }

  find(id: string): RememberedCard | undefined {
    return id ? this.#byId.get(id) : undefined;
  }

  /** Whether the original header held this text, which then goes back even if the standard forbids it. */
  held(text: string): boolean {
    return this.#texts.has(text);
  }
}
